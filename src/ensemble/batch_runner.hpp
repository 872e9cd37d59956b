// Plays the batches that a worker receives, without any knowledge of MPI.
#pragma once

#include <functional>
#include <limits>
#include <string>

#include "ensemble/schedule/scheduler.hpp"
#include "mg/error.hpp"
#include "mg/play.hpp"

namespace mg {

/// Thrown when runs cannot resume from the checkpoint that they were given.
class CheckpointMismatch : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Plays batches of runs. It passes on their results in small records soon after they finish, and checkpoints
/// of runs that take long.
class BatchRunner {
 public:
  static constexpr std::size_t max_buffered_bytes = 1 << 20;

  struct Setup {
    std::string simd = "auto";
    /// The checkpoint interval. Finished runs are buffered for at most a quarter of it.
    double checkpoint_seconds = 60;
    /// The memory budget. Fewer runs are played at a time if they would exceed it.
    double bytes_for_runs = std::numeric_limits<double>::infinity();
    std::function<bool()> should_stop = [] { return false; };
    std::function<void(std::string)> on_results = {}, on_checkpoint = [](const std::string&) {};
    /// While this returns true, checkpoints are postponed and the runs continue.
    std::function<bool()> is_congested = [] { return false; };
    std::function<void(std::string)> warn = [](const std::string&) {};
  };

  BatchRunner(const Plan& plan, Setup setup) : plan_(plan), setup_(std::move(setup)) {}

  /// `from` is empty, or has a state to resume from for each run. If should_stop interrupts the batch, the
  /// finished runs are still passed on. Throws InputError for any error in an own game's rule.
  void play(const Batch& batch, std::vector<RunState> from = {});

  double busy_seconds() const { return busy_seconds_; }

 private:
  /// Returns how many runs to play at a time, and whether their checkpoint fits in memory too.
  std::pair<int, bool> bundle_size_for(const Batch& batch) const;
  /// `bundle`, `requests` and `from` describe the same runs.
  std::vector<RunResult> play_bundle(const Batch& bundle, std::uint64_t cell, bool can_save,
                                     std::span<const RunRequest> requests, std::span<RunState> from);

  const Plan& plan_;
  Setup setup_;
  double busy_seconds_ = 0;
};

}  // namespace mg
