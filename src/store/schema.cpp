#include "store/schema.hpp"

#include <array>

namespace mg {
namespace {

struct Scalar {
  std::string_view name;
  double Measurements::*member;
  std::string_view description;
  bool alloy_only = false;

  bool applies_to(const Model& model) const { return !alloy_only || model.alloy_memory; }
};

// clang-format off
constexpr std::array<Scalar, 11> scalars = {{
    {"mean_attendance", &Measurements::mean_attendance, "mean of A = n1 - n0 over the measured steps"},
    {"variance", &Measurements::variance, "<A^2> - <A>^2 over the measured steps"},
    {"sigma1", &Measurements::sigma1, "volatility, sqrt(variance) / 2"},
    {"predictability", &Measurements::predictability,
     "H, the visit-weighted mean of <A|history>^2; too high by about variance * histories visited / steps"},
    {"frozen", &Measurements::frozen, "fraction of agents with one and the same best strategy at every measured step"},
    {"success_rate", &Measurements::success_rate, "wins per agent per step"},
    {"active_fraction", &Measurements::active_fraction, "fraction of agents who play, averaged over steps"},
    {"variance_first_half", &Measurements::variance_first_half, "variance of A over the first half of the measured steps"},
    {"variance_second_half", &Measurements::variance_second_half, "variance of A over the second half of the measured steps"},
    {"success_rate_host", &Measurements::success_rate_host, "success rate of the agents with memory m", true},
    {"success_rate_alloy", &Measurements::success_rate_alloy, "success rate of the agents with memory alloy_memory", true}}};
// clang-format on

/// The equal parts, each at most `most`, that leave the least padding.
std::int64_t even_tile(std::int64_t size, std::int64_t most) {
  const std::int64_t tiles = (size + most - 1) / most;
  return (size + tiles - 1) / tiles;
}

}  // namespace

std::vector<RunColumn> run_columns(const Model& model) {
  std::vector<RunColumn> columns;
  int offset = 0;
  for (const Scalar& scalar : scalars) {
    if (scalar.applies_to(model)) columns.push_back({scalar.name, scalar.description, offset++, 1});
  }
  if (model.game == Game::evolutionary) {
    columns.push_back({"p_histogram", "fraction of agents with p in each of 20 equal bins from 0 to 1",
                       offset, p_histogram_bins});
  }
  return columns;
}

int row_width(const Model& model) {
  const RunColumn last = run_columns(model).back();
  return last.offset + last.width;
}

void append_row(const Model& model, const Measurements& measured, std::vector<double>& values) {
  for (const Scalar& scalar : scalars) {
    if (scalar.applies_to(model)) values.push_back(measured.*scalar.member);
  }
  values.insert(values.end(), measured.p_histogram.begin(), measured.p_histogram.end());
}

std::vector<RecordedArray> recorded_arrays(const Model& model, const Schedule& schedule) {
  const RecordedArray::Axis step{"step", schedule.record_steps}, pair{"pair", model.histories()};
  const bool sparse = occupancy_is_sparse(model), ranked = model.has_k_ranks();
  const RecordedArray::Axis column{sparse ? "column" : "rank", occupancy_columns(model)};
  std::vector<RecordedArray> arrays;
  const auto add_if = [&](bool applies, RecordedArray array) {
    constexpr std::int64_t tile_values = 1 << 16;  // fits the second-level cache, and HDF5's chunk cache
    array.columns.tile = even_tile(array.columns.size, tile_values);
    array.rows.tile = even_tile(array.rows.size, tile_values / array.columns.tile);
    if (applies) arrays.push_back(array);
  };
  // clang-format off
  add_if(true, {"attendance", "A = n1 - n0", &Recording::attendance, step});
  add_if(true, {"history", "the history that the agents saw, newest outcome in the lowest bit", &Recording::history, step});
  add_if(true, {"winner", "the winning action, +1 or -1", &Recording::winner, step});
  add_if(model.has_strategy_numbers(), {"strategies", "Omega: each agent's strategy numbers R, where R + P is the partner of R",
                                        &Recording::strategies, {"agent", model.agents}, {"slot", model.strategies}});
  add_if(ranked, {"occupancy", sparse ? "n_K of the occupied ranks, ascending in K and padded with zeros; K is in occupancy_rank"
                                      : "n_K, the agents playing the strategy of rank K = column + 1", &Recording::occupancy, step, column});
  add_if(ranked && sparse, {"occupancy_rank", "K of each entry of occupancy, or 0 for padding", &Recording::occupancy_rank, step, column});
  add_if(ranked, {"tie_order", "one strategy of each pair, in the order in which they rank when all scores are 0", &Recording::tie_order, pair});
  add_if(ranked, {"start_scores", "scores of the strategies R < P before the first recorded step", &Recording::start_scores, pair});
  add_if(ranked && model.horizon, {"expired_history", "history of the step that leaves the horizon", &Recording::expired_history, step});
  add_if(ranked && model.horizon, {"expired_payoff", "what the answer +1 had earned at that step; 0 if none leaves", &Recording::expired_payoff, step});
  // clang-format on
  return arrays;
}

}  // namespace mg
