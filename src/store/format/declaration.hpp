// What a file keeps of an own game, so that any program can read it without the rule.
#pragma once

#include <span>
#include <string>

#include "mg/model.hpp"

namespace mg {

/// Its name, parameters and columns, as lines of text. Empty for cells of the built-in games.
std::string declaration_of(std::span<const Model> cells);

/// A model of that game with all the defaults. Throws std::runtime_error if the text is no declaration.
Model declared_model(const std::string& declaration);

}  // namespace mg
