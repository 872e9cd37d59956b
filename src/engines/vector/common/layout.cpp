#include "engines/vector/common/layout.hpp"

#include <bit>
#include <cmath>

#include "model/boltzmann.hpp"

namespace mg {
namespace {

constexpr double mebibyte = 1 << 20;

std::size_t in_whole_vectors(const Model& model) {
  return most_lanes * vectors_for(words_of(model), most_lanes);
}

}  // namespace

bool shares_vectors(const Model& model, std::size_t runs, std::size_t lanes) {
  // Relative costs: a vector of agents, the same with its answers collected lane by lane, and a referee.
  constexpr std::size_t whole = 4, collected = 5, referee = 2;
  const auto words = static_cast<std::size_t>(words_of(model));
  return vectors_for(runs, lanes) * (words * collected + referee) <=
         runs * (vectors_for(words, lanes) * whole + referee);
}

std::size_t words_with_padding(const Model& model, std::size_t runs) {
  return shares_vectors(model, runs, most_lanes) ? words_of(model) : in_whole_vectors(model);
}

bool answers_are_tabled(const Model& model, const Schedule& schedule) {
  const double rows = std::ldexp(1.0, model.history_bits());
  const auto longest_row_bytes = static_cast<double>(8 * model.strategies * in_whole_vectors(model));
  return rows <= static_cast<double>(schedule.total_steps()) && rows * longest_row_bytes <= 256 * mebibyte;
}

bool circle_rows_are_tabled(const Model& model, const Schedule& schedule, double row_bytes) {
  return model.histories() <= schedule.total_steps() &&
         static_cast<double>(model.histories()) * row_bytes <= 256 * mebibyte;
}

bool coarse_rows_are_tabled(const Model& model) {
  const double row_bytes = 2.0 * model.agents * (model.strategies - 1) + 64.0 * model.strategies;
  return static_cast<double>(model.histories()) * row_bytes <= coarse_table_bytes;
}

double coarse_rate(const Model& model) {
  return std::min(2 * std::numbers::ln2 * boltzmann::halvings_per_unit(model), coarse_negligible);
}

std::int64_t coarse_reach(const Model& model, const Schedule& schedule) {
  return static_cast<std::int64_t>(std::min(std::ceil(coarse_negligible / coarse_rate(model)),
                                            static_cast<double>(schedule.total_steps())));
}

// A large game has enough work within one step.
int runs_in_turns(const Model& model, const Schedule& schedule) {
  if (model.is_thermal() && coarse_reach(model, schedule) > longest_coarse_reach) return 1;
  return model.agents * std::int64_t{model.strategies} <= 1024 ? 2 : 1;
}

// A few vectors in flight hide the latency of a step, as long as their scores and tables fit the caches
// together.
int lockstep_runs(const Model& model) {
  if (!shares_vectors(model, most_lanes, most_lanes))
    return std::max(1, 64 / static_cast<int>(in_whole_vectors(model)));
  const double table_bytes = std::ldexp(16 + 8.0 * model.strategies * words_of(model), model.history_bits());
  const double packs = std::min(48.0 / (words_of(model) * std::max(model.strategies, 4)),
                                mebibyte / (most_lanes * table_bytes));
  return static_cast<int>(most_lanes * std::bit_floor(static_cast<unsigned>(std::clamp(packs, 1.0, 4.0))));
}

}  // namespace mg
