// Decides when a worker checkpoints the runs that it is playing.
#pragma once

#include <algorithm>

#include "ensemble/mpi/stopwatch.hpp"

namespace mg {

/// A checkpoint is due every `checkpoint_seconds`, or less often if saving would take more than 1% of the
/// time.
template <class Clock = Stopwatch>
class CheckpointTimer {
 public:
  CheckpointTimer(double checkpoint_seconds, double state_bytes)
      : min_interval_(std::max(checkpoint_seconds, compute_per_save * (200e-6 + 5e-9 * state_bytes))),
        interval_(min_interval_) {}

  /// This may be called every microsecond, so it reads the clock only on some of the calls.
  bool is_due() {
    if (++calls_ < stride_) return false;
    const double played = since_save_.seconds();
    stride_ = played - played_ < 1e-3 ? std::min(2 * stride_, 64) : 1;
    calls_ = 0;
    played_ = played;
    return played >= interval_;
  }

  /// Call after is_due() has returned true and the checkpoint has been passed on.
  void record_save() {
    interval_ = std::max(min_interval_, compute_per_save * (since_save_.seconds() - played_));
    since_save_.restart();
    played_ = 0;
  }

  double unsaved_seconds() const { return since_save_.seconds(); }

 private:
  static constexpr double compute_per_save = 100;

  double min_interval_;  // from an estimate of the cost, which is not known before the first save
  double interval_, played_ = 0;
  int calls_ = 0, stride_ = 1;
  Clock since_save_;
};

}  // namespace mg
