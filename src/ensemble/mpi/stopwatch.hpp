// Elapsed time, and the intervals at which ranks poll for messages.
#pragma once

#include <algorithm>
#include <chrono>
#include <thread>

namespace mg {

class Stopwatch {
 public:
  double seconds() const {
    return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
  }
  void restart() { *this = {}; }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

/// The sleep between two probes. It is a tenth of the wait so far, so it adds at most 10% to any wait.
inline double poll_interval(double waited, double longest) { return std::clamp(waited / 10, 20e-6, longest); }

/// The longest that a worker's request waits for a sleeping rank 0.
inline constexpr double max_root_poll_interval = 1e-3;
inline constexpr double max_worker_poll_interval = 0.02;

}  // namespace mg
