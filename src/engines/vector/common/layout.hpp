// How the vector engines lay out their agents, and the sizes that follow from it. docs/developers/engines.md
// has a diagram of these terms:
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

/// The lanes of the widest vector, which has 512 bits.
inline constexpr std::size_t max_lanes = 8;

/// The Boltzmann engine's scores stay below this magnitude, so that their differences also fit in 32 bits.
inline constexpr std::int64_t max_boltzmann_score = (1 << 30) - 1;

/// The number of vectors needed for `count` words or runs.
inline std::size_t vectors_for(std::size_t count, std::size_t lanes) { return (count + lanes - 1) / lanes; }

/// Whether bit-sliced runs are faster with one lane each than with whole vectors each.
bool shares_vectors(const Model& model, std::size_t runs, std::size_t lanes);

/// The words that each run of a bundle occupies in the widest vectors, padding included.
std::size_t words_with_padding(const Model& model, std::size_t runs);

/// Whether the answers to all histories are precomputed. Otherwise each row is computed when it is needed.
bool answers_are_tabled(const Model& model, const Schedule& schedule);

/// Whether the network engine keeps the rows that it has computed.
bool network_rows_are_tabled(const Model& model, const Schedule& schedule, double row_bytes);

/// The 16-bit engine computes a row faster than it can load one from outside the cache, so it keeps rows only
/// up to this total size.
inline constexpr double max_int16_table_bytes = 1 << 18;
bool int16_rows_are_tabled(const Model& model);

/// The 16-bit engine treats a weight below exp(-negligible_exponent) as 0.
inline constexpr double negligible_exponent = 8.5;
/// How much the exponent of a strategy's weight falls for each win by which it trails, capped at
/// negligible_exponent.
double exponent_per_win(const Model& model);
/// The gap, in wins, beyond which a weight is negligible. It is capped at the length of the run, which no gap
/// can exceed.
std::int64_t max_weighted_gap(const Model& model, const Schedule& schedule);
/// If max_weighted_gap() is larger than this, the scores do not fit in 16 bits and the Boltzmann engine
/// plays.
inline constexpr std::int64_t max_int16_gap = 30'000;

/// How many runs the network and 16-bit engines should interleave.
int interleaved_runs(const Model& model, const Schedule& schedule);

/// How many runs a lockstep engine should have in flight, if memory allows.
int lockstep_runs(const Model& model);

}  // namespace mg
