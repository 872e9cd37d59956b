// Measures how a run approaches its steady state: the variance of A in windows of doubling length.
#pragma once

#include <vector>

#include "mg/observer.hpp"

namespace mg {

/// The edges of the windows, in steps from the start of the run. The first window has 32 steps, and each
/// later one twice as many as the one before. The last takes all remaining steps, and is never shorter than
/// the one before.
std::vector<std::int64_t> relaxation_edges(const Schedule& schedule);

/// Accumulates the variance of A in each window.
class Relaxation {
 public:
  explicit Relaxation(const Schedule& schedule) : edges_(relaxation_edges(schedule)) {}

  /// Must be called for every block of the run.
  void observe(const Trace& trace, int steps);
  const std::vector<double>& variances() const { return variances_; }

  void snapshot(Snapshot& state) { state(variances_, window_); }

 private:
  std::vector<std::int64_t> edges_;
  std::vector<double> variances_;
  StepSums window_;
};

}  // namespace mg
