#include "job/convergence.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <vector>

namespace mg {
namespace {

/// The remaining change is assumed to shrink no faster than this with each doubling of time. That is t^-1/2,
/// and the basic game has about t^-0.7.
constexpr double usual_shrinking = 1 / std::numbers::sqrt2;
/// A change that does not shrink at all is assumed to continue for this many doublings.
constexpr double max_doublings_to_come = 10;
/// The margin of every estimate, in standard errors.
constexpr double margin_in_errors = 2;
constexpr std::int64_t first_sample_size = 16;
/// Fewer runs of a small game can agree exactly by chance.
constexpr double min_agreeing_runs = 64;

/// The mean of some values, with its standard error.
struct Sample {
  double mean = 0, error = 0, kurtosis = 0, count = 0;

  double margin() const { return margin_in_errors * error; }
  /// Bounds on the size of the true mean.
  double lower_bound() const { return std::max(std::abs(mean) - margin(), 0.0); }
  double upper_bound() const { return std::abs(mean) + margin(); }
};

template <class Function>
Sample sample_of(std::size_t runs, Function value_in) {
  std::vector<double> values;
  values.reserve(runs);
  for (std::size_t run = 0; run < runs; ++run) {
    if (const double value = value_in(run); std::isfinite(value)) values.push_back(value);
  }
  if (values.empty()) return {0, HUGE_VAL};
  const auto count = static_cast<double>(values.size());
  // Measured from the first value, runs that agree have no spread, not even from rounding.
  const double origin = values[0];
  double sum = 0, squares = 0, fourths = 0;
  for (const double value : values) sum += value - origin;
  for (const double value : values) {
    const double deviation = value - origin - sum / count, square = deviation * deviation;
    squares += square;
    fourths += square * square;
  }
  return {origin + sum / count, count > 1 ? std::sqrt(squares / (count * (count - 1))) : HUGE_VAL,
          squares > 0 ? count * fourths / (squares * squares) : 0, count};
}

Sample mean_of(RunValues runs) {
  return sample_of(runs.size(), [&](std::size_t run) { return runs[run]; });
}

/// The difference is taken run by run, which cancels the disorder.
Sample change_between(RunValues before, RunValues after) {
  return sample_of(before.size(), [&](std::size_t run) { return after[run] - before[run]; });
}

/// A mean of 0 that does not change is exact.
double fraction_of(double part, double whole) { return part == 0 ? 0 : part / std::abs(whole); }

/// The remaining change if the last one continues. That is more than the two changes together suggest where
/// it shrinks more slowly than usual, or has just turned.
Sample remaining_by_trend(const ThreeSchedules& schedules) {
  const Sample first = change_between(schedules.early, schedules.middle);
  const Sample last = change_between(schedules.middle, schedules.late);
  const auto sum_of_series = [](double ratio) {
    return ratio < 1 ? std::min(ratio / (1 - ratio), max_doublings_to_come) : max_doublings_to_come;
  };
  const bool has_turned = first.lower_bound() > 0 && (first.mean > 0) != (last.mean > 0);
  const double proven =
      last.lower_bound() > 0
          ? last.lower_bound() * sum_of_series(has_turned ? 1 : last.lower_bound() / first.upper_bound())
          : 0;
  // One change is noisier than two, and this is a second guard: its margin is 1.5 standard errors.
  const double usual = sum_of_series(usual_shrinking);
  return {std::max(proven, usual * std::abs(last.mean)), usual * last.error * 1.5 / margin_in_errors};
}

}  // namespace

ToleranceTest DistanceFromLimit::against(double tolerance) const {
  if (bound() <= tolerance) return ToleranceTest::within;
  return estimate - noise < tolerance && noise > tolerance / 2 ? ToleranceTest::needs_more_runs
                                                               : ToleranceTest::beyond;
}

// Under t^-1/2, the remaining change equals that of the last two doublings. So the limit lies between
// `late` and that far beyond it, and the runs must be near both ends.
DistanceFromLimit distance_from_limit(RunValues runs, const ThreeSchedules& schedules) {
  const Sample to_late = change_between(runs, schedules.late);
  const Sample to_beyond = sample_of(runs.size(), [&](std::size_t run) {
    return (schedules.late[run] - runs[run]) + (schedules.late[run] - schedules.early[run]);
  });
  const Sample remaining = remaining_by_trend(schedules);
  const Sample by_trend{std::abs(to_late.mean) + remaining.mean,
                        std::sqrt(to_late.error * to_late.error + remaining.error * remaining.error)};
  const Sample worst = to_beyond.upper_bound() < by_trend.upper_bound() ? by_trend : to_beyond;
  const double size = mean_of(schedules.late).mean;
  return {fraction_of(std::abs(worst.mean), size), fraction_of(worst.margin(), size)};
}

// The sample grows by whole bundles of 8 runs, and from 64 runs on by at most an eighth.
std::int64_t next_sample_size(std::int64_t runs) {
  return std::max(first_sample_size, runs + 8 * std::max<std::int64_t>(runs / 64, 1));
}

double relative_error(RunValues runs) {
  const Sample sample = mean_of(runs);
  return fraction_of(sample.error, sample.mean);
}

bool meets_target(RunValues runs, double target) {
  const Sample sample = mean_of(runs);
  if (sample.count < 2) return false;
  if (sample.error == 0) return sample.count >= min_agreeing_runs;
  // The error of the error. A small sample understates its tails, so they count as a Gaussian's at least.
  const double uncertainty = std::sqrt((std::max(sample.kurtosis, 3.0) - 1) / (4 * sample.count));
  return sample.error * (1 + uncertainty) <= target * std::abs(sample.mean);
}

}  // namespace mg
