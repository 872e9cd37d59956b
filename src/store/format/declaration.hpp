// The declaration of a user's game: the text from which any program can read its results without its code.
#pragma once

#include <span>
#include <string>

#include "mg/model.hpp"

namespace mg {

/// The game's name, parameters and columns, as lines of text. Empty for cells of the built-in games.
std::string declaration_of(std::span<const Model> cells);

/// A model of that game with all the defaults. Throws std::runtime_error if the text is malformed.
Model declared_model(const std::string& declaration);

}  // namespace mg
