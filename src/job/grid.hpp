#pragma once

#include <string>
#include <vector>

#include "base/program.hpp"
#include "mg/model.hpp"

namespace mg {

struct Grid {
  std::vector<Model> cells;
  std::string text;  ///< job-file lines that give these cells
  Warnings warnings;
};

/// The product of the game's options, every cell valid. Throws InputError.
Grid build_grid(const Settings& settings);

}  // namespace mg
