// The one stop path: signals and the clock.
#pragma once

#include <optional>
#include <string>

#include "ensemble/stopwatch.hpp"

namespace mg {

/// From now on SIGUSR1, SIGTERM and SIGINT ask for a stop, and SIGPIPE and SIGXFSZ become errors of write(2).
void catch_stop_signals();

/// The name of the signal that has come, or null.
const char* stop_signal();

class Deadline {
 public:
  /// `given` counts from `start`. Without it, under SLURM, the deadline is shortly before the job's end.
  Deadline(Stopwatch start, std::optional<double> given);

  bool has_passed() const { return start_.seconds() >= seconds_; }

 private:
  Stopwatch start_;
  double seconds_;
};

/// The time kept free at the end of a SLURM job, for stopping and saving.
inline double slurm_margin(double seconds_left) {
  return std::min(std::clamp(seconds_left / 10, 10.0, 120.0), seconds_left / 2);
}

}  // namespace mg
