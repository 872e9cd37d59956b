// How the vector engines lay out their agents. docs/engines.md has the words, with a diagram:
//   word    64 agents of one run, one to a bit
//   lane    one 64-bit slot of a vector; it holds a word
//   column  one vector of agents
//   pack    the runs that share their columns: one to a lane, or a single run in all lanes
//   bundle  the packs that one engine plays in lockstep
//   plane   one bit of a number, for all agents of a column
#pragma once

#include <cstddef>
#include <cstdint>

#include "mg/model.hpp"
#include "model/words.hpp"

namespace mg {

/// In a 512-bit vector.
inline constexpr std::size_t max_lanes = 8;

/// The Boltzmann engine's scores stay below this in size, so their differences fit 32 bits too.
inline constexpr std::int64_t max_boltzmann_score = (1 << 30) - 1;

/// The vectors of this many lanes that hold these words or runs.
inline std::size_t vectors_for(std::size_t count, std::size_t lanes) { return (count + lanes - 1) / lanes; }

/// Whether these bit-sliced runs play faster with one lane each of a vector, or with whole vectors each.
bool shares_vectors(const Model& model, std::size_t runs, std::size_t lanes);

/// The words that each run of such a bundle takes in the widest vectors, with its padding.
std::size_t words_with_padding(const Model& model, std::size_t runs);

/// Whether the answers to all histories are made beforehand, or each row when it is needed.
bool answers_are_tabled(const Model& model, const Schedule& schedule);

/// Likewise for the rows of the network engine, which are of this length.
bool network_rows_are_tabled(const Model& model, const Schedule& schedule, double row_bytes);

/// The coarse engine makes a row in less time than it takes to fetch one from afar. So it tables them only up
/// to this size.
inline constexpr double max_int16_table_bytes = 1 << 18;
bool int16_rows_are_tabled(const Model& model);

/// To the coarse engine, a weight of e to the minus this is as good as 0.
inline constexpr double negligible_exponent = 8.5;
/// By how much each win that a strategy is behind lowers the exponent of its weight, up to
/// negligible_exponent.
double exponent_per_win(const Model& model);
/// The gap, in wins, from which a weight is negligible; or the steps of a run, since no gap can be larger.
std::int64_t max_weighted_gap(const Model& model, const Schedule& schedule);
/// With a longer reach its scores would not fit 16 bits, and it leaves the run to the Boltzmann engine.
inline constexpr std::int64_t max_int16_gap = 30'000;

/// How many runs the network and coarse engines should play in turns.
int interleaved_runs(const Model& model, const Schedule& schedule);

/// How many runs a lockstep engine should have in flight, if memory allows.
int lockstep_runs(const Model& model);

}  // namespace mg
