#include "job/convergence.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace mg {
namespace {

/// What is still to come is taken to shrink no faster than this with each doubling of time: as t^-1/2, where
/// the basic game has about t^-0.7.
constexpr double usual_shrinking = 1 / std::numbers::sqrt2;
/// A change that does not shrink at all is taken to go on for this many doublings.
constexpr double most_doublings_to_come = 10;
constexpr double errors_of_doubt = 2;
constexpr std::int64_t first_sample_size = 16;
/// Fewer runs of a small game can agree exactly by luck.
constexpr std::size_t fewest_that_agree = 64;

struct Sample {
  double mean = 0, error = 0, kurtosis = 0;

  double doubt() const { return errors_of_doubt * error; }
  double least() const { return std::max(std::abs(mean) - doubt(), 0.0); }
  double most() const { return std::abs(mean) + doubt(); }
};

template <class Function>
Sample sample_of(std::size_t runs, Function value_in) {
  const auto count = static_cast<double>(runs);
  const double origin = value_in(0);  // so that runs that agree have no spread, not even by rounding
  double sum = 0, squares = 0, fourths = 0;
  for (std::size_t run = 0; run < runs; ++run) sum += value_in(run) - origin;
  for (std::size_t run = 0; run < runs; ++run) {
    const double deviation = value_in(run) - origin - sum / count, square = deviation * deviation;
    squares += square;
    fourths += square * square;
  }
  return {origin + sum / count, runs > 1 ? std::sqrt(squares / (count * (count - 1))) : HUGE_VAL,
          squares > 0 ? count * fourths / (squares * squares) : 0};
}

Sample mean_of(RunValues runs) {
  return sample_of(runs.size(), [&](std::size_t run) { return runs[run]; });
}

/// Run by run, which cancels the disorder.
Sample change_between(RunValues before, RunValues after) {
  return sample_of(before.size(), [&](std::size_t run) { return after[run] - before[run]; });
}

/// A cell with σ1 = 0 and no change is exact.
double share_of(double part, double whole) { return part == 0 ? 0 : part / whole; }

/// What is left if the last change goes on. That is more than the two changes together suggest where it
/// shrinks more slowly than usual, or has just turned.
Sample left_by_trend(const ThreeSchedules& schedules) {
  const Sample first = change_between(schedules.early, schedules.middle);
  const Sample last = change_between(schedules.middle, schedules.late);
  const auto sum_of_series = [](double ratio) {
    return ratio < 1 ? std::min(ratio / (1 - ratio), most_doublings_to_come) : most_doublings_to_come;
  };
  const bool has_turned = first.least() > 0 && (first.mean > 0) != (last.mean > 0);
  const double proven =
      last.least() > 0 ? last.least() * sum_of_series(has_turned ? 1 : last.least() / first.most()) : 0;
  // One change is noisier than two, and this is a second guard: it gets 1.5 errors of doubt.
  const double usual = sum_of_series(usual_shrinking);
  return {std::max(proven, usual * std::abs(last.mean)), usual * last.error * 1.5 / errors_of_doubt};
}

}  // namespace

ToleranceTest DistanceFromLimit::against(double tolerance) const {
  if (bound() <= tolerance) return ToleranceTest::within;
  return estimate - noise < tolerance && noise > tolerance / 2 ? ToleranceTest::needs_more_runs
                                                               : ToleranceTest::beyond;
}

// Under t^-1/2, as much is still to come as has come in the last two doublings. So the limit lies between
// `late` and that far beyond it, and the runs must be near both ends.
DistanceFromLimit distance_from_limit(RunValues runs, const ThreeSchedules& schedules) {
  const Sample to_late = change_between(runs, schedules.late);
  const Sample to_beyond = sample_of(runs.size(), [&](std::size_t run) {
    return (schedules.late[run] - runs[run]) + (schedules.late[run] - schedules.early[run]);
  });
  const Sample left = left_by_trend(schedules);
  const Sample by_trend{std::abs(to_late.mean) + left.mean,
                        std::sqrt(to_late.error * to_late.error + left.error * left.error)};
  const Sample worst = to_beyond.most() < by_trend.most() ? by_trend : to_beyond;
  const double sigma1 = mean_of(schedules.late).mean;
  return {share_of(std::abs(worst.mean), sigma1), share_of(worst.doubt(), sigma1)};
}

// In whole bundles of 8, and in steps of an eighth at most from 64 on.
std::int64_t next_sample_size(std::int64_t runs) {
  return std::max(first_sample_size, runs + 8 * std::max<std::int64_t>(runs / 64, 1));
}

double relative_error(RunValues runs) {
  const Sample sample = mean_of(runs);
  return share_of(sample.error, sample.mean);
}

bool meets_target(RunValues runs, double target) {
  const Sample sample = mean_of(runs);
  if (sample.error == 0) return runs.size() >= fewest_that_agree;
  // The error of the error. A small sample understates its tails, so they count as a Gaussian's at least.
  const double luck =
      std::sqrt((std::max(sample.kurtosis, 3.0) - 1) / (4 * static_cast<double>(runs.size())));
  return sample.error * (1 + luck) <= target * sample.mean;
}

}  // namespace mg
