// Makes the cells of a job from the options of the game: one cell for each combination of their values.
#pragma once

#include <string>
#include <vector>

#include "base/program.hpp"
#include "job/file_source.hpp"
#include "mg/model.hpp"

namespace mg {

struct Grid {
  std::vector<Model> cells;
  std::string text;  ///< The lines of a job file that give these cells.
  Warnings warnings = {};
  std::vector<std::string> notes = {};  ///< What was read from each input file.
};

/// Every cell is valid. Throws InputError.
Grid build_grid(const Settings& settings, const FileSource& files);

/// The first file parameter of the program's own game that has no setting; empty if there is none.
std::string missing_file_option(const Settings& settings);

}  // namespace mg
