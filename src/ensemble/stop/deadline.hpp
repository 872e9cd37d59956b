// When a job must stop: at --time-limit, or shortly before SLURM ends it, whichever comes first.
#pragma once

#include <algorithm>
#include <atomic>
#include <future>
#include <limits>
#include <optional>
#include <thread>

#include "ensemble/mpi/stopwatch.hpp"

namespace mg {

/// Playing stops at the deadline. A margin follows it, in which the job saves its work and merges.
///
/// SLURM's controller serves a whole cluster and may be slow, so a separate thread runs squeue, and seldom:
/// at the start if SLURM_JOB_END_TIME is missing, and once near the deadline, in case the limit was raised.
class Deadline {
 public:
  /// `time_limit` counts from `start`.
  Deadline(Stopwatch start, std::optional<double> time_limit);

  double seconds_left() const { return stop_time() - start_.seconds(); }
  bool has_passed() const { return seconds_left() <= 0; }
  /// The longest that anything may be waited for: half the time to the end of the margin.
  double seconds_to_wait() const;
  /// The time to the middle of the margin.
  double seconds_to_merge() const { return (stop_time() + margin_end()) / 2 - start_.seconds(); }
  /// The same if --time-limit is ignored.
  double seconds_to_merge_under_slurm() const {
    return (slurm_stop_time() + slurm_end_) / 2 - start_.seconds();
  }

 private:
  static constexpr double never = std::numeric_limits<double>::infinity();

  // These times count from the start.
  double slurm_stop_time() const;
  double stop_time() const { return std::min(time_limit_, slurm_stop_time()); }
  double margin_end() const;

  void poll_slurm(const std::stop_token& stop, bool end_is_known, std::promise<void> first_query_done);

  Stopwatch start_;
  double time_limit_;
  std::atomic<double> slurm_end_ = never;
  std::jthread squeue_thread_;
};

/// The margin that follows a time limit of so many seconds.
inline double margin_for(double seconds) { return std::clamp(seconds / 10, 10.0, 120.0); }

/// The margin that is kept free at the end of a SLURM job of so many seconds.
inline double slurm_margin(double seconds) { return std::min(margin_for(seconds), seconds / 2); }

}  // namespace mg
