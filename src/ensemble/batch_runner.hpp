#pragma once

#include <functional>
#include <limits>
#include <string>

#include "ensemble/schedule/scheduler.hpp"
#include "mg/error.hpp"
#include "mg/play.hpp"

namespace mg {

/// The runs cannot go on from the states that they were given.
class CheckpointMismatch : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// Plays batches and hands on their results, as records, while they are still small and fresh. Of long runs
/// it hands on the states as well.
class BatchRunner {
 public:
  static constexpr std::size_t max_buffered_bytes = 1 << 20;

  struct Setup {
    std::string simd = "auto";
    /// No finished run is held for longer than a fraction of this.
    double checkpoint_seconds = 60;
    /// It plays fewer runs at a time if they would take more.
    double bytes_for_runs = std::numeric_limits<double>::infinity();
    std::function<bool()> should_stop = [] { return false; };
    std::function<void(std::string)> on_results = {}, on_checkpoint = [](const std::string&) {};
    /// While it is true, a checkpoint waits and the play goes on.
    std::function<bool()> is_congested = [] { return false; };
    std::function<void(std::string)> warn = [](const std::string&) {};
  };

  BatchRunner(const Plan& plan, Setup setup) : plan_(plan), setup_(std::move(setup)) {}

  /// `from` is empty, or has a state for each run. If should_stop cuts it short, the runs that have ended are
  /// still handed on. Throws InputError for any fault of an own game's rule.
  void play(const Batch& batch, std::vector<RunState> from = {});

  double busy_seconds() const { return busy_seconds_; }

 private:
  /// How many runs to play at a time, and whether memory has room for their states too.
  std::pair<int, bool> bundle_size_for(const Batch& batch) const;
  /// `bundle` is cut to the runs of `requests`, and `from` to their states.
  std::vector<RunResult> play_bundle(const Batch& bundle, std::uint64_t cell, bool can_save,
                                     std::span<const RunRequest> requests, std::span<RunState> from);

  const Plan& plan_;
  Setup setup_;
  double busy_seconds_ = 0;
};

}  // namespace mg
