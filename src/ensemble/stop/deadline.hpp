#pragma once

#include <atomic>
#include <future>
#include <optional>
#include <thread>

#include "ensemble/mpi/stopwatch.hpp"

namespace mg {

/// When to stop playing: at --time-limit, or else shortly before SLURM ends the job.
///
/// The controller serves a whole cluster and may be slow, so it is asked seldom, and by a thread of its own:
/// at the start if SLURM_JOB_END_TIME does not tell, and once near the deadline, in case the limit was
/// raised.
class Deadline {
 public:
  /// `given` counts from `start`.
  Deadline(Stopwatch start, std::optional<double> given);

  double seconds_left() const { return seconds_ - start_.seconds(); }
  bool has_passed() const { return seconds_left() <= 0; }
  /// Whether SLURM ends the job after the margin. Nothing is known to enforce a given limit.
  bool is_enforced() const { return is_enforced_; }
  /// The longest that anything may be waited for: half the time to the end of the margin.
  double seconds_to_wait() const;
  /// Until the middle of the margin.
  double seconds_to_merge() const { return seconds_left() + margin_ / 2; }

 private:
  void end_job_in(double seconds);
  void poll_slurm(const std::stop_token& stop, bool end_is_known, std::promise<void> first_query_done);

  Stopwatch start_;
  std::atomic<double> seconds_, margin_;
  std::atomic<bool> is_enforced_ = false;
  std::jthread squeue_thread_;
};

/// The time kept free at the end of a SLURM job, for stopping and saving.
inline double slurm_margin(double seconds_left) {
  return std::min(std::clamp(seconds_left / 10, 10.0, 120.0), seconds_left / 2);
}

}  // namespace mg
