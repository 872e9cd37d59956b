// The statistics of --settle and --target-error; docs/convergence.md gives the reasons. A decision must be
// the same on every machine, so all here is arithmetic and square roots, in the order of the runs.
#pragma once

#include <cstdint>
#include <span>

namespace mg {

/// σ1 of the runs 0, 1, … under one schedule.
using RunValues = std::span<const double>;

/// The same runs under three schedules, each twice as long as the one before.
struct ThreeSchedules {
  RunValues early, middle, late;
};

enum class ToleranceTest { within, beyond, needs_more_runs };

/// How far the mean of some runs may be from its long-time limit, as shares of σ1.
struct DistanceFromLimit {
  double estimate = 0, noise = 0;

  double bound() const { return estimate + noise; }
  ToleranceTest against(double tolerance) const;
};

/// `runs` are those of the schedules, under its late schedule or any shorter one.
DistanceFromLimit distance_from_limit(RunValues runs, const ThreeSchedules& schedules);

/// The number of runs at which the error is looked at next. It does not depend on the target, so a tighter
/// one never stops sooner.
std::int64_t next_sample_size(std::int64_t runs);

/// The standard error of the mean, as a share of it; infinite for a single run.
double relative_error(RunValues runs);

/// Whether it is below the target by more than the luck of a small sample.
bool meets_target(RunValues runs, double target);

}  // namespace mg
