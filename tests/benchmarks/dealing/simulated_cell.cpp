#include "benchmarks/dealing/simulated_cell.hpp"

#include <cmath>
#include <numbers>

#include "analysis/statistics/estimate.hpp"
#include "ensemble/batch_runner.hpp"
#include "model/random/streams.hpp"
#include "play/footprint.hpp"
#include "store/format/run_block.hpp"

namespace mg {
namespace {

constexpr double settling_power = -0.7;
constexpr int fitted_doublings = 2;

/// A Gaussian number that depends on its key alone.
double gaussian(std::uint64_t key) {
  const auto uniform = [&](int which) { return std::ldexp((split_mix(key, which) >> 11) + 1, -53); };
  return std::sqrt(-2 * std::log(uniform(0))) * std::cos(2 * std::numbers::pi * uniform(1));
}

}  // namespace

SimulatedCell::SimulatedCell(const Plan& plan, std::size_t cell)
    : plan_(plan),
      cell_(cell),
      bundle_(runs_per_bundle(plan.cells[cell], plan.schedule_of(plan.cells[cell]), false)),
      measured_{play(0, bundle_, false), play(0, bundle_, true), play(0, bundle_, false, false)},
      lone_run_(std::clamp<double>(play(0, 1, false).seconds / measured_[0].seconds, 1, bundle_)) {
  if (plan.goals.any()) fit(play(fitted_doublings, bundle_, false));
}

SimulatedCell::Played SimulatedCell::play(int doublings, int runs, bool recorded, bool sampled) const {
  Schedule schedule = plan_.schedule_of(plan_.cells[cell_], doublings);
  if (!sampled) schedule.samples = 0;
  const std::vector<RunColumn> columns = run_columns(plan_.cells[cell_]);
  Played played;
  BatchRunner player(plan_, {.on_results = [&](const std::string& record) {
                       played.bytes += static_cast<double>(record.size()) / runs;
                       const RunColumn& sigma1 = *std::ranges::find(columns, "sigma1", &RunColumn::name);
                       std::ranges::copy(decode_block(record, columns).column(sigma1),
                                         std::back_inserter(played.sigma1));
                     }});
  player.play({cell_, {0, runs}, 0, schedule, recorded});
  played.seconds = player.busy_seconds() / runs;
  return played;
}

double SimulatedCell::steps_at(int doublings) const {
  return static_cast<double>(plan_.schedule_of(plan_.cells[cell_], doublings).total_steps());
}

void SimulatedCell::fit(const Played& longer) {
  seconds_per_step_ =
      std::clamp((longer.seconds - measured_[0].seconds) / (steps_at(fitted_doublings) - steps_at(0)), 0.0,
                 measured_[0].seconds / steps_at(0));
  RunningMean late, fall;
  for (int run = 0; run < bundle_; ++run) {
    late.add(longer.sigma1[run]);
    fall.add(measured_[0].sigma1[run] - longer.sigma1[run]);
  }
  const double lengthening = steps_at(fitted_doublings) / steps_at(0),
               left = std::pow(lengthening, settling_power);
  const Estimate change = fall.estimate();
  drift_ = std::abs(change.value) > 2 * change.error ? change.value / (1 - left) : 0;
  limit_ = late.estimate().value - left * drift_;
  spread_ = late.estimate().error * std::sqrt(bundle_);
  noise_ = change.error * std::sqrt(bundle_ / (1 + 1 / lengthening));
}

double SimulatedCell::seconds(const Batch& batch, std::int64_t runs) const {
  const double each = measured_like(batch).seconds +
                      seconds_per_step_ * (static_cast<double>(batch.schedule.total_steps()) - steps_at(0));
  const auto rest = static_cast<double>(runs % bundle_);
  const double idle = rest > 0 ? (lone_run_ - 1) * (bundle_ - rest) / (bundle_ - 1) : 0;
  return each * (static_cast<double>(runs) + idle);
}

RunValues SimulatedCell::sigma1(int doublings, std::int64_t runs) {
  std::vector<double>& drawn = sigma1_[doublings];
  const double time = steps_at(doublings) / steps_at(0);
  while (std::ssize(drawn) < runs) {
    const std::uint64_t run = split_mix(cell_, drawn.size());
    drawn.push_back(limit_ + spread_ * gaussian(run) + drift_ * std::pow(time, settling_power) +
                    noise_ * gaussian(split_mix(~run, doublings)) / std::sqrt(time));
  }
  return RunValues(drawn).first(runs);
}

}  // namespace mg
