// The digest that mg_build takes of an own game's source. It keeps the runs of an edited rule apart from
// older runs, but does not enter the seeds, so that two versions of a rule can be compared run by run.
#pragma once

#include <string>

#include "mg/own_game.hpp"

namespace mg {

/// Returns the game with the digest that mg_build linked into this program, if there is one.
OwnGame with_source_digest(OwnGame game);

/// Whether two cells are of own games that differ in their source digests and in nothing else.
bool only_source_differs(const Model& one, const Model& other);

/// Tells the user how to declare that the current source plays as the one that played `stored`.
std::string plays_as_advice(const Model& stored);

}  // namespace mg
