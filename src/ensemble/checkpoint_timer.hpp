#pragma once

#include <algorithm>

#include "ensemble/mpi/stopwatch.hpp"

namespace mg {

/// When to save a bundle in mid-play: at each checkpoint, but so seldom that it takes a hundredth of the
/// time.
template <class Watch = Stopwatch>
class SaveTimer {
 public:
  SaveTimer(double checkpoint_seconds, double state_bytes)
      : least_interval_(std::max(checkpoint_seconds, play_per_save * (200e-6 + 5e-9 * state_bytes))),
        interval_(least_interval_) {}

  /// This may be asked every microsecond, and then the clock is too dear to be read each time.
  bool is_due() {
    if (++asked_ < stride_) return false;
    const double played = since_save_.seconds();
    stride_ = played - played_ < 1e-3 ? std::min(2 * stride_, 64) : 1;
    asked_ = 0;
    played_ = played;
    return played >= interval_;
  }

  /// Once the states are handed on, after is_due().
  void count_save() {
    interval_ = std::max(least_interval_, play_per_save * (since_save_.seconds() - played_));
    since_save_.restart();
    played_ = 0;
  }

  double unsaved_seconds() const { return since_save_.seconds(); }

 private:
  static constexpr double play_per_save = 100;

  double least_interval_;  // by a guess at the cost, since it has to be paid to be measured
  double interval_, played_ = 0;
  int asked_ = 0, stride_ = 1;
  Watch since_save_;
};

}  // namespace mg
