#include "store/format/schema.hpp"

#include "measure/relaxation.hpp"
#include "model/network.hpp"
#include "model/own_game.hpp"
#include "model/rules/payoff.hpp"

namespace mg {
namespace {

/// The tile size, at most `most`, that splits `size` into the fewest tiles with the least padding.
std::int64_t even_tile_size(std::int64_t size, std::int64_t most) {
  const std::int64_t tiles = (size + most - 1) / most;
  return (size + tiles - 1) / tiles;
}

/// A reader of format 2 expects the built-in columns and recordings in every cell, and only numbers as an own
/// game's parameters.
bool needs_format_3(const Model& cell) {
  const auto is_own_text = [](const Parameter& parameter) {
    return parameter.is_own() && parameter.is_text();
  };
  return owns_its_step(cell) || std::ranges::any_of(parameters_of(cell), is_own_text);
}

/// The time series of an own game, which follow the built-in arrays.
void add_own_series(std::vector<RecordedArray>& arrays, const Model& model, const Schedule& schedule) {
  const std::vector<RunColumn> series = series_of(model);
  for (std::size_t index = 0; index < series.size(); ++index) {
    const DeclaredGame& game = *model.own_game;  // which owns the strings
    const Tiling tiled =
        tiling_of({"step", schedule.record_steps},
                  series[index].width > 1 ? Tiling::Axis{game.series_axes[index], series[index].width}
                                          : Tiling::Axis{});
    arrays.push_back(
        {game.series[index].name, game.series[index].description, index, tiled.rows, tiled.columns});
  }
}

}  // namespace

// A reader of format 1 ignores a parameter that it does not know, and would mistake the cell for another
// game.
int format_for(std::span<const Model> cells) {
  const auto fits_format_1 = [](const Model& cell) {
    // These may have no effect, and still tell two cells apart.
    if (cell.resource || cell.sharing != Sharing::strategies || cell.history_count) return false;
    return cell.payoff <= Payoff::linear && cell.game <= Game::evolutionary &&
           cell.uses_only<&Model::game, &Model::space, &Model::history, &Model::payoff, &Model::theta,
                          &Model::temperature, &Model::thermal_fraction, &Model::alloy_memory,
                          &Model::alloy_agents, &Model::horizon, &Model::threshold, &Model::initial_bias,
                          &Model::disorder_seed, &Model::omega, &Model::ruin, &Model::mutation>();
  };
  if (std::ranges::any_of(cells, needs_format_3)) return 3;
  return std::ranges::all_of(cells, fits_format_1) ? 1 : 2;
}

// A reader of format 1 takes every cell to have the same schedule and runs.
int format_for(const Plan& plan) {
  // A reader of format 2 expects samples of every run.
  if (plan.schedule.samples > 0 && plan.sampled_runs() < plan.runs) return 3;
  if (!plan.goals.judges_default_column()) return 3;  // A reader of format 2 would judge sigma1.
  const Model& first = plan.cells.at(0);              // and only, in a replay
  const bool odd_recording = plan.schedule.record_from > 0 ||
                             (plan.recorded_runs() > 0 && first.has_k_ranks() && !first.records_k_ranks());
  return std::max(odd_recording || plan.grows_with_histories() || plan.goals.any() ? 2 : 1,
                  format_for(plan.cells));
}

Tiling tiling_of(Tiling::Axis rows, Tiling::Axis columns) {
  columns.tile = even_tile_size(columns.size, max_tile_values);
  rows.tile = even_tile_size(rows.size, max_tile_values / columns.tile);
  return {rows, columns};
}

std::string_view occupancy_description(const Model& model) {
  return occupancy_is_sparse(model)
             ? "n_K of the occupied ranks, ascending in K and padded with zeros; K is in occupancy_rank"
             : "n_K, the agents playing the strategy of rank K = column + 1";
}

Tiling::Axis occupancy_axis(const Model& model) {
  return {occupancy_is_sparse(model) ? "column" : "rank", occupancy_columns(model)};
}

std::vector<RecordedArray> recorded_arrays(const Model& model, const Schedule& schedule) {
  const RecordedArray::Axis step{"step", schedule.record_steps}, pair{"pair", model.histories()};
  const bool sparse = occupancy_is_sparse(model), ranked = model.records_k_ranks();
  const RecordedArray::Axis column = occupancy_axis(model);
  std::vector<RecordedArray> arrays;
  bool may_be_absent = false;
  const auto add_if = [&](bool applies, RecordedArray array) {
    if (!applies || owns_its_step(model))
      return;  // an axis may then be empty, as s is in the evolutionary game
    const Tiling tiled = tiling_of(array.rows, array.columns);
    array.rows = tiled.rows;
    array.columns = tiled.columns;
    array.may_be_absent = may_be_absent;
    arrays.push_back(array);
  };
  // clang-format off
  add_if(true, {"attendance", attendance_description, &Recording::attendance, step});
  add_if(true, {"history", history_description, &Recording::history, step});
  add_if(true, {"winner", "the winning action, +1 or -1", &Recording::winner, step});
  add_if(model.has_strategy_numbers(), {"strategies", "Omega: each agent's strategy numbers R, where R + P is the partner of R",
                                        &Recording::strategies, {"agent", model.agents}, {"slot", model.strategies}});
  add_if(ranked, {"occupancy", occupancy_description(model), &Recording::occupancy, step, column});
  add_if(ranked && sparse, {"occupancy_rank", occupancy_rank_description, &Recording::occupancy_rank, step, column});
  add_if(ranked, {"tie_order", "one strategy of each pair, in the order in which they rank when all scores are 0", &Recording::tie_order, pair});
  add_if(ranked, {"start_scores", "scores of the strategies R < P before the first recorded step", &Recording::start_scores, pair});
  add_if(ranked && model.horizon, {"expired_history", "history of the step that leaves the horizon", &Recording::expired_history, step});
  add_if(ranked && model.horizon, {"expired_payoff", "what the answer +1 had earned at that step; 0 if none leaves", &Recording::expired_payoff, step});
  may_be_absent = true;  // the first release did not have the following arrays
  add_if(true, {"relaxation", "variance of A in the steps from window_start up to window_end", &Recording::relaxation,
                {"window", std::ssize(relaxation_edges(schedule)) - 1}});
  const RecordedArray::Axis agent{"agent", model.agents};
  add_if(true, {"agent_success", "each agent's wins per measured step", &Recording::agent_success, agent});
  add_if(model.is_on_network() && model.agents > 1, {"links", "the graph: the two agents of each link, in ascending order and padded with -1",
                                                     &Recording::links, {"link", most_links(model)}, {"end", 2}});
  add_if(model.is_on_network(), {"followed", "whose strategy each agent played at the first recorded step; -1 if it sat out", &Recording::followed, agent});
  add_if(ranked && pays_for_another_step(model), {"paid_history", "the history whose answers were paid at this step", &Recording::paid_history, step});
  add_if(ranked && pays_for_another_step(model), {"paid_payoff", "what the answer +1 to that history earned", &Recording::paid_payoff, step});
  // clang-format on
  add_own_series(arrays, model, schedule);
  return arrays;
}

}  // namespace mg
