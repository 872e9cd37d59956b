#include "engines/vector/common/layout.hpp"

#include <bit>
#include <cmath>

#include "model/rules/boltzmann.hpp"
#include "model/units.hpp"

namespace mg {
namespace {

std::size_t padded_words(const Model& model) { return max_lanes * vectors_for(words_of(model), max_lanes); }

}  // namespace

bool shares_vectors(const Model& model, std::size_t runs, std::size_t lanes) {
  // The relative costs of a vector of one run's agents, of a vector whose answers are gathered from several
  // runs, and of updating the history.
  constexpr std::size_t contiguous = 4, gathered = 5, history_update = 2;
  const auto words = static_cast<std::size_t>(words_of(model));
  return vectors_for(runs, lanes) * (words * gathered + history_update) <=
         runs * (vectors_for(words, lanes) * contiguous + history_update);
}

std::size_t words_with_padding(const Model& model, std::size_t runs) {
  return shares_vectors(model, runs, max_lanes) ? words_of(model) : padded_words(model);
}

bool answers_are_tabled(const Model& model, const Schedule& schedule) {
  const double rows = std::ldexp(1.0, model.history_bits());
  const auto longest_row_bytes = static_cast<double>(8 * model.strategies * padded_words(model));
  return rows <= static_cast<double>(schedule.total_steps()) && rows * longest_row_bytes <= 256 * mebibyte;
}

bool network_rows_are_tabled(const Model& model, const Schedule& schedule, double row_bytes) {
  return model.histories() <= schedule.total_steps() &&
         static_cast<double>(model.histories()) * row_bytes <= 256 * mebibyte;
}

bool int16_rows_are_tabled(const Model& model) {
  const double row_bytes = 2.0 * model.agents * (model.strategies - 1) + 64.0 * model.strategies;
  return static_cast<double>(model.histories()) * row_bytes <= max_int16_table_bytes;
}

double exponent_per_win(const Model& model) {
  return std::min(2 * std::numbers::ln2 * boltzmann::halvings_per_unit(model), negligible_exponent);
}

std::int64_t max_weighted_gap(const Model& model, const Schedule& schedule) {
  return static_cast<std::int64_t>(std::min(std::ceil(negligible_exponent / exponent_per_win(model)),
                                            static_cast<double>(schedule.total_steps())));
}

// A large game has enough independent work within one step.
int interleaved_runs(const Model& model, const Schedule& schedule) {
  if (model.is_thermal() && max_weighted_gap(model, schedule) > max_int16_gap) return 1;
  return model.agents * std::int64_t{model.strategies} <= 1024 ? 2 : 1;
}

// Several packs in flight hide the latency of a step, as long as their scores and tables fit in the caches
// together.
int lockstep_runs(const Model& model) {
  if (!shares_vectors(model, max_lanes, max_lanes))
    return std::max(1, 64 / static_cast<int>(padded_words(model)));
  const double table_bytes = std::ldexp(16 + 8.0 * model.strategies * words_of(model), model.history_bits());
  const double packs = std::min(48.0 / (words_of(model) * std::max(model.strategies, 4)),
                                mebibyte / (max_lanes * table_bytes));
  return static_cast<int>(max_lanes * std::bit_floor(static_cast<unsigned>(std::clamp(packs, 1.0, 4.0))));
}

}  // namespace mg
