#include "play/footprint.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

#include "engines/catalog.hpp"
#include "engines/vector/common/layout.hpp"
#include "measure/net_crowds.hpp"
#include "measure/occupancy/occupancy_tables.hpp"
#include "mg/play.hpp"
#include "model/history_map.hpp"
#include "model/network.hpp"
#include "model/own_game.hpp"
#include "model/rules/payoff.hpp"
#include "model/units.hpp"

namespace mg {
namespace {

double real(std::int64_t count) { return static_cast<double>(count); }
double all_histories(const Model& model) { return std::ldexp(1.0, model.history_bits()); }

/// A hash table is at least a quarter full, and holds its old copy while it grows.
double history_map_bytes(const Model& model, std::int64_t visits, double value_bytes) {
  if (HistoryMap<char>::is_dense(model.history_bits(), visits)) return value_bytes * all_histories(model);
  return 6 * (value_bytes + 4) * real(visits);
}

double occupancy_row_bytes(const Model& model) {
  return model.records_k_ranks() ? real(occupancy_columns(model)) * (occupancy_is_sparse(model) ? 8 : 4) : 0;
}

double sample_bytes(const Model& model, const Schedule& schedule) {
  const double net_crowds =
      schedule.samples > 0 && samples_net_crowds(model) ? 8 * real(model.histories()) : 0;
  return (16 + occupancy_row_bytes(model) + net_crowds) * real(schedule.samples);
}

/// The neighbourhoods that share a vector all take the room of the largest. That adds up to no more than a
/// vector of the largest of all, which matters only for the hubs of a given graph.
double padding_members(const Model& model) {
  if (!model.network) return 0;
  std::vector<int> degrees(model.agents);
  for (const std::int32_t agent : *model.network) ++degrees[agent];
  return 8.0 * max_lanes * std::ranges::max(degrees);
}

/// The graph and its neighbourhoods, and on the network engine a copy of each neighbourhood's strategies with
/// their answers.
double network_bytes(const Model& model, const Schedule& schedule, EngineKind engine) {
  const double members = model.agents + 2 * mean_links(model), graph = 16 * members + 32.0 * model.agents;
  if (engine != EngineKind::network) return graph;
  const double entries = members + padding_members(model);
  const double copies = model.strategies * (model.shares_strategies() ? entries : model.agents);
  // A byte has eight copies of one agent's, or under advice four agents' pairs.
  const bool in_pairs = !model.shares_strategies() && model.strategies == 2;
  const double row_bytes = 64 + copies / 8 + (in_pairs ? 0 : model.agents);
  const double rows = network_rows_are_tabled(model, schedule, row_bytes) ? all_histories(model) : 1;
  return graph + (model.shares_strategies() ? 0 : 20 * entries) + 8 * copies + row_bytes * (40 + rows);
}

/// The memory and the cost of a game that owns its whole step are unknown. These are the textbook game's,
/// less its strategy tables.
double simulation_bytes(const Model& model) { return 32.0 * model.agents * model.strategies; }
double simulation_step_ns(const Model& model) { return 10 + 1.0 * model.agents * model.strategies; }

}  // namespace

bool needs_plain_engine(const Model& model, std::string_view simd) {
  return !owns_its_step(model) && engine_for(model, simd).kind == EngineKind::plain;
}

int runs_per_bundle(const Model& model, const Schedule& schedule, bool recorded, std::string_view simd) {
  if (owns_its_step(model)) return 1;
  const EngineEntry& engine = engine_for(model, simd);
  const bool takes_turns = engine.kind == EngineKind::network || engine.kind == EngineKind::int16;
  int runs = engine.lockstep ? lockstep_runs(model) : takes_turns ? interleaved_runs(model, schedule) : 1;
  while (runs > 1 && runs * run_bytes(model, schedule, recorded, runs) > 64 * mebibyte) runs /= 2;
  // Where recording is most of the work, it matters more that the recordings stay in the last-level cache.
  if (recorded && schedule.record_steps >= schedule.total_steps() / 2) {
    while (runs > 8 && runs * recording_bytes(model, schedule) > 4 * mebibyte) runs /= 2;
  }
  return runs;
}

double recording_bytes(const Model& model, const Schedule& schedule) {
  double series_bytes = 0;
  for (const RunColumn& series : series_of(model))
    series_bytes += 8.0 * series.width * real(schedule.record_steps);
  if (owns_its_step(model)) return series_bytes;
  double per_step = model.horizon ? 24 : 12;
  double once = model.has_strategy_numbers() ? 4.0 * model.agents * model.strategies : 0;
  once += 8.0 * model.agents + (model.is_on_network() ? 4.0 * model.agents + 8 * real(most_links(model)) : 0);
  if (model.records_k_ranks()) {
    if (pays_for_another_step(model)) per_step += 12;
    per_step += occupancy_row_bytes(model);
    once += 12 * real(model.histories());
  }
  return series_bytes + once + per_step * real(schedule.record_steps);
}

double run_bytes(const Model& model, const Schedule& schedule, bool recorded, int runs,
                 std::string_view simd) {
  if (owns_its_step(model))
    return simulation_bytes(model) + (recorded ? 2 * recording_bytes(model, schedule) : 0);
  const EngineEntry& engine = engine_for(model, simd);
  const double words = engine.lockstep ? real(words_with_padding(model, runs)) : words_of(model);
  const double held = word_agents * words * std::max(model.strategies, 1),
               row_bytes = 8 * words * model.strategies;
  const double window = real(HorizonWindow::length(model, schedule));
  double bytes = held * engine.held_bytes + window * engine.window_bytes +
                 2 * history_map_bytes(model, schedule.steps, 20);
  const double replay_bytes = block_steps * row_bytes + sizeof(Step) * window;  // choices, and expiring steps
  if (model.game == Game::evolutionary) bytes += history_map_bytes(model, schedule.total_steps(), 1);
  if (model.is_on_network()) bytes += network_bytes(model, schedule, engine.kind);
  if (model.is_on_network() && (recorded || schedule.samples > 0)) bytes += 4.0 * block_steps * model.agents;
  if (engine.kind == EngineKind::int16 && int16_rows_are_tabled(model)) bytes += max_int16_table_bytes;
  if (model.impact > 0) bytes += window * model.agents;
  if (model.has_strategy_numbers()) bytes += 4 * held + (5 * model.history_bits() + 16) * row_bytes;
  if (engine.kind != EngineKind::plain && answers_are_tabled(model, schedule))
    bytes += all_histories(model) * row_bytes;
  if (const int rankings = int{recorded} + int{schedule.samples > 0}; rankings > 0 && model.records_k_ranks())
    bytes += 8 * real(rankings * holder_mask_words(model)) + 8.0 * model.agents / runs;
  if (recorded) {
    bytes += 2 * recording_bytes(model, schedule);  // once more while it is compressed and sent
    if (model.records_k_ranks()) bytes += 40 * real(model.histories()) + replay_bytes;
  }
  if (schedule.samples > 0) {
    bytes += 3 * sample_bytes(model, schedule);  // copied to be packed, and then packed
    // Most of the room for ranking is shared by the runs of a bundle.
    if (model.records_k_ranks()) bytes += (13 + 52.0 / runs) * real(model.histories()) + replay_bytes;
  }
  return bytes;
}

double state_bytes(const Model& model, const Schedule& schedule, bool recorded) {
  const double window = real(HorizonWindow::length(model, schedule)) * sizeof(Step);
  double bytes = 8.0 * model.agents * (std::max(model.strategies, 1) + 1) + window +
                 2 * history_map_bytes(model, schedule.steps, 16) + sample_bytes(model, schedule);
  if (recorded) bytes += recording_bytes(model, schedule);
  if (model.is_on_network()) bytes += 16.0 * model.agents;
  if (model.impact > 0) bytes += window / sizeof(Step) * model.agents;
  const int rankings = model.records_k_ranks() ? int{recorded} + int{schedule.samples > 0} : 0;
  bytes += rankings * (24 * real(model.histories()) + window);
  return bytes;
}

double run_seconds(const Model& model, const Schedule& schedule, bool recorded, std::string_view simd) {
  if (owns_its_step(model)) return 1e-9 * (3000 + simulation_step_ns(model) * real(schedule.total_steps()));
  const EngineEntry& engine = engine_for(model, simd);
  const double words = words_of(model), slots = std::max(model.strategies, 2),
               steps = real(schedule.total_steps());
  double ns = 3000 + 3.0 * model.agents * slots + (1 + words * engine.word_ns(model)) * steps;
  if (engine.kind != EngineKind::plain)
    ns += (answers_are_tabled(model, schedule) ? all_histories(model) : steps) * (6 + words * slots);
  if (recorded) ns += recording_bytes(model, schedule) + 8 * words * real(schedule.steps);
  if (recorded && model.records_k_ranks()) {
    ns += real(schedule.record_steps) * (2.5 * model.agents + 1.3 * real(model.histories()));
    // An own rule scores every strategy at every step, and its scores take longer to sort.
    if (model.own_game)
      ns += (8 * real(schedule.transient) + 30 * real(schedule.record_steps)) * real(model.histories());
  }
  ns += sample_bytes(model, schedule);
  if (schedule.samples > 0 && model.records_k_ranks()) {
    const double histories = real(model.histories());
    ns += steps * (model.own_game ? 8 * histories : 1) + 10 * histories +
          real(schedule.samples) * (3.0 * model.agents + (0.7 + model.memory / 24.0) * histories);
  }
  if (schedule.samples > 0 && samples_net_crowds(model))
    ns += real(schedule.samples * model.histories()) * (3 * words * slots + model.memory);
  return ns * 1e-9;
}

}  // namespace mg
