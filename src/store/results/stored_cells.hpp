// Finds the cells of a results file among whatever the user has added, copied or renamed in /cells.
#pragma once

#include "store/format/manifest.hpp"
#include "store/hdf5/hdf5.hpp"

namespace mg {

struct StoredCell {
  Model model;
  std::string name;  ///< within /cells; empty if a stub does not list it
};

/// The cells of a results file, each once and in grid order. `job` is the file's manifest,
/// which has no cells yet.
std::vector<StoredCell> find_cells(const h5::Group& root, const Manifest& job, bool complete);

}  // namespace mg
