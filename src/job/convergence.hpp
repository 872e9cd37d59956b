// The statistics behind --settle and --target-error, which docs/physics/convergence.md explains. A decision
// must be the same on every machine, so this code uses only arithmetic and square roots, in the order of the
// runs.
#pragma once

#include <cstdint>
#include <span>

namespace mg {

/// The judged column in the runs 0, 1, … under one schedule. A run whose value is not finite is left out of
/// every statistic.
using RunValues = std::span<const double>;

/// The same runs under three schedules, each twice as long as the one before.
struct ThreeSchedules {
  RunValues early, middle, late;
};

enum class ToleranceTest { within, beyond, needs_more_runs };

/// How far the mean of some runs may be from its long-time limit, as fractions of the mean.
struct DistanceFromLimit {
  double estimate = 0, noise = 0;

  double bound() const { return estimate + noise; }
  ToleranceTest against(double tolerance) const;
};

/// `runs` are the runs of `schedules`, under the late schedule or any shorter one.
DistanceFromLimit distance_from_limit(RunValues runs, const ThreeSchedules& schedules);

/// The next number of runs at which the error is tested. It does not depend on the target, so a tighter
/// target never stops sooner.
std::int64_t next_sample_size(std::int64_t runs);

/// The standard error of the mean, as a fraction of the mean's size. It is infinite for fewer than two
/// values.
double relative_error(RunValues runs);

/// Whether the relative error is below the target by more than its own uncertainty.
bool meets_target(RunValues runs, double target);

}  // namespace mg
