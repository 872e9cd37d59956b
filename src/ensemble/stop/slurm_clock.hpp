// Finds out how much time a SLURM job has left.
#pragma once

#include <optional>
#include <stop_token>
#include <string>

namespace mg {

/// The longest that squeue is waited for.
inline constexpr double squeue_timeout_seconds = 15;

bool is_slurm_job();

/// From SLURM_JOB_END_TIME, which is fixed when the job starts. Nothing if it is not set or has passed.
std::optional<double> slurm_seconds_left_as_started();

/// Runs squeue. Infinite for a job without a limit; nothing if there is no answer, or upon `stop`.
std::optional<double> slurm_seconds_left(const std::stop_token& stop);

/// Parses squeue's answer, "TIME_LEFT END_TIME", at the Unix time `now`.
std::optional<double> seconds_left_in(const std::string& answer, double now);

/// The tasks of an array, or the steps of a task farm, spread their calls of squeue over this many seconds.
double squeue_spread_seconds();

}  // namespace mg
