#include "game/footprint.hpp"

#include <bit>
#include <cmath>

#include "game/doubt.hpp"
#include "game/history_map.hpp"
#include "game/rules.hpp"
#include "mg/play.hpp"

namespace mg {
namespace {

constexpr double mebibyte = 1 << 20;
constexpr int widest_words = 8;  // in a 512-bit vector

double real(std::int64_t count) { return static_cast<double>(count); }
double padded_words(const Model& model) {
  return real(widest_words * vectors_for(words_of(model), widest_words));
}
double row_bytes(const Model& model) { return 8.0 * model.strategies * padded_words(model); }
double all_histories(const Model& model) { return std::ldexp(1.0, model.history_bits()); }

/// A hash table is at least a quarter full, and holds its old copy while it grows.
double history_map_bytes(const Model& model, std::int64_t visits, double value_bytes) {
  if (HistoryMap<char>::is_dense(model.history_bits(), visits)) return value_bytes * all_histories(model);
  return 6 * (value_bytes + 4) * real(visits);
}

}  // namespace

bool has_gap_counters(const Model& model) {
  Model rest = model;
  rest.alloy_memory.reset();
  if (model.strategies == 2 && DoubtRule::applies_to(model)) rest.thermal_fraction = 0;
  return rest.is_basic();
}

bool is_bit_sliced(const Model& model) {
  return model.game != Game::evolutionary && (!model.is_thermal() || DoubtRule::applies_to(model));
}

bool shares_vectors(const Model& model, std::size_t runs, std::size_t vector_words) {
  // Relative costs: a vector of agents, the same with its answers collected lane by lane, and a referee.
  constexpr std::size_t whole = 4, collected = 5, referee = 2;
  const auto words = static_cast<std::size_t>(words_of(model));
  return vectors_for(runs, vector_words) * (words * collected + referee) <=
         runs * (vectors_for(words, vector_words) * whole + referee);
}

bool answers_are_tabled(const Model& model, const Schedule& schedule) {
  return all_histories(model) <= real(schedule.total_steps()) &&
         all_histories(model) * row_bytes(model) <= 256 * mebibyte;
}

int runs_per_bundle(const Model& model, const Schedule& schedule, bool recorded) {
  if (!is_bit_sliced(model) && model.game != Game::evolutionary) return 1;
  // A few vectors in flight hide the latency of a step, as long as their tables fit the cache together.
  int runs = std::max(1, 64 / static_cast<int>(padded_words(model)));
  if (shares_vectors(model, widest_words, widest_words)) {
    const double table_bytes = all_histories(model) * (16 + 8.0 * model.strategies * words_of(model));
    const double packs = std::min(12.0 / words_of(model), mebibyte / (widest_words * table_bytes));
    runs =
        widest_words * static_cast<int>(std::bit_floor(static_cast<unsigned>(std::clamp(packs, 1.0, 4.0))));
  }
  while (runs > 1 && runs * run_bytes(model, schedule, recorded) > 64 * mebibyte) runs /= 2;
  return runs;
}

double recording_bytes(const Model& model, const Schedule& schedule) {
  double per_step = model.horizon ? 24 : 12;
  double once = model.has_strategy_numbers() ? 4.0 * model.agents * model.strategies : 0;
  if (model.has_k_ranks()) {
    per_step += real(occupancy_columns(model)) * (occupancy_is_sparse(model) ? 8 : 4);
    once += 12 * real(model.histories());
  }
  return once + per_step * real(schedule.record_steps);
}

double run_bytes(const Model& model, const Schedule& schedule, bool recorded) {
  const double held = 64.0 * padded_words(model) * std::max(model.strategies, 1);
  const double window =
      (is_bit_sliced(model) ? 64 : sizeof(Reward)) * real(RewardWindow::length(model, schedule));
  double bytes =
      held * (has_gap_counters(model) ? 6 : 16) + window + history_map_bytes(model, schedule.steps, 16);
  if (model.game == Game::evolutionary) bytes += history_map_bytes(model, schedule.total_steps(), 1);
  if (model.has_strategy_numbers()) bytes += 4 * held + (5 * model.history_bits() + 16) * row_bytes(model);
  if (answers_are_tabled(model, schedule)) bytes += all_histories(model) * row_bytes(model);
  if (recorded) {
    bytes += 2 * recording_bytes(model, schedule) + window;  // once more while it is compressed and sent
    if (model.has_k_ranks()) bytes += 40 * real(model.histories()) + 64 * row_bytes(model);
  }
  return bytes;
}

double run_seconds(const Model& model, const Schedule& schedule, bool recorded) {
  const double words = words_of(model), slots = std::max(model.strategies, 2);
  double word_ns = slots == 2 ? 1.5 : 3 * slots;
  if (!has_gap_counters(model)) word_ns = (slots == 2 ? 3 : 6) * slots;
  if (model.is_thermal()) word_ns += is_bit_sliced(model) ? 4 * slots : 20 * slots;
  if (model.game == Game::evolutionary) word_ns = 10;
  const double step_ns = 1 + words * word_ns;
  const double rows =
      answers_are_tabled(model, schedule) ? all_histories(model) : real(schedule.total_steps());
  double ns =
      3000 + 3.0 * model.agents * slots + step_ns * real(schedule.total_steps()) + rows * (6 + words * slots);
  if (recorded) {
    ns += 2 * recording_bytes(model, schedule);
    if (model.has_k_ranks())
      ns += real(schedule.record_steps) * (6.0 * model.agents + 3.5 * real(model.histories()));
  }
  return ns * 1e-9;
}

}  // namespace mg
