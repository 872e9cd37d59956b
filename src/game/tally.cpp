#include "game/tally.hpp"

#include <cmath>

namespace mg {
namespace {

double ratio(std::int64_t part, std::int64_t whole) {
  return whole == 0 ? not_applicable : static_cast<double>(part) / static_cast<double>(whole);
}

}  // namespace

double Tally::Moments::variance() const {
  if (steps == 0) return not_applicable;
  const auto count = static_cast<double>(steps);
  return static_cast<double>(squares * steps - Wide{sum} * sum) / (count * count);
}

template <class Table>
void Tally::count_visits(Trace trace, int steps, Table&& table) {
#pragma GCC unroll 4
  for (int t = 0; t < steps; ++t) {
    const Step step = trace[t];
    table[step.history()] += {1, step.attendance()};
  }
}

void Tally::add(const Trace& trace, const BlockSums& sums, int steps, int half) {
  Moments& moments = halves_[half];
  moments = {moments.steps + steps, moments.sum + sums.attendance, moments.squares + sums.squares};
  margins_ += sums.margins;
  if (needs_summed_visits(model_)) {
    for (std::uint32_t history = 0; history < 1U << model_.history_bits(); ++history)
      by_history_[history] += sums.visits[history];
  } else if (Visits* dense = by_history_.dense()) {
    count_visits(trace, steps, dense);
  } else {
    count_visits(trace, steps, by_history_);
  }
}

Measurements Tally::result(AgentTotals totals) const {
  const auto& [first, second] = halves_;
  const Moments all{first.steps + second.steps, first.sum + second.sum, first.squares + second.squares};

  double weighted_squares = 0;  // Σ_μ visits × ⟨A|μ⟩²
  for (const Visits& visits : by_history_.values()) {
    const auto sum = static_cast<double>(visits.attendance);
    weighted_squares += sum * sum / static_cast<double>(std::max<std::int64_t>(visits.count, 1));
  }

  const std::int64_t turns = all.steps * model_.agents;
  const std::int64_t played = turns - totals.sat_out;
  const std::int64_t wins = (played - margins_) / 2;  // the minority is (players - |A|) / 2 at each step

  Measurements result;
  result.mean_attendance = ratio(all.sum, all.steps);
  result.variance = all.variance();
  result.sigma1 = std::sqrt(result.variance) / 2;
  result.predictability = weighted_squares / static_cast<double>(all.steps);
  if (totals.frozen) result.frozen = ratio(*totals.frozen, model_.agents);
  result.success_rate = ratio(wins, turns);
  result.active_fraction = ratio(played, turns);
  result.variance_first_half = first.variance();
  result.variance_second_half = second.variance();
  if (model_.alloy_memory) {
    const std::int64_t alloy_turns = all.steps * model_.alloy_agents;
    result.success_rate_host = ratio(wins - totals.alloy_wins, turns - alloy_turns);
    result.success_rate_alloy = ratio(totals.alloy_wins, alloy_turns);
  }
  result.p_histogram = std::move(totals.p_histogram);
  return result;
}

}  // namespace mg
