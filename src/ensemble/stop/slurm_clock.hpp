// How long SLURM lets this job go on.
#pragma once

#include <optional>
#include <stop_token>
#include <string>

namespace mg {

/// The longest that squeue is waited for.
inline constexpr double squeue_timeout_seconds = 15;

bool is_slurm_job();

/// By SLURM_JOB_END_TIME, which is as it was when the job started. Nothing if it is not set, or has passed.
std::optional<double> slurm_seconds_left_as_started();

/// Asks the controller. Infinite for a job without a limit; nothing if there is no answer, or upon `stop`.
std::optional<double> slurm_seconds_left(const std::stop_token& stop);

/// What squeue's answer, "TIME_LEFT END_TIME", says at the Unix time `now`.
std::optional<double> seconds_left_in(const std::string& answer, double now);

/// The tasks of an array, or the steps of a task farm, spread their questions over this many seconds.
double squeue_spread_seconds();

}  // namespace mg
