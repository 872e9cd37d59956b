// What playing a model takes, known before it is played.
#pragma once

#include <cstddef>
#include <cstdint>

#include "mg/model.hpp"

namespace mg {

/// Whether only gaps between scores matter, and these move by one a step: in the basic game, its alloys, and
/// its thermal agents at s = 2.
bool has_gap_counters(const Model& model);

/// Whether its vector engine keeps one agent to a bit, and so plays small games in lockstep.
bool is_bit_sliced(const Model& model);

/// The vectors of this many lanes that hold these words or runs.
inline std::size_t vectors_for(std::size_t count, std::size_t lanes) { return (count + lanes - 1) / lanes; }

/// Whether these bit-sliced runs play faster with one lane each of a vector, or with whole vectors each.
bool shares_vectors(const Model& model, std::size_t runs, std::size_t vector_words);

/// Whether the answers to all histories are made beforehand, or each row when it is needed.
bool answers_are_tabled(const Model& model, const Schedule& schedule);

/// How many runs the vector engine plays in lockstep. It has no effect on results.
int runs_per_bundle(const Model& model, const Schedule& schedule, bool recorded);

/// Bytes of one uncompressed recording.
double recording_bytes(const Model& model, const Schedule& schedule);

/// A generous estimate of the memory that one run takes.
double run_bytes(const Model& model, const Schedule& schedule, bool recorded);

/// Core-seconds of one run on a recent x86 CPU, good to a factor of two or three.
double run_seconds(const Model& model, const Schedule& schedule, bool recorded);

}  // namespace mg
