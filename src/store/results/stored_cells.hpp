#pragma once

#include "store/format/manifest.hpp"
#include "store/hdf5/hdf5.hpp"

namespace mg {

struct StoredCell {
  Model model;
  std::string name;  ///< within /cells; empty if a stub does not list it
};

/// The cells of a results file, each once and in grid order. What else is in /cells is the user's.
/// `job` is the file's own, as yet without cells.
std::vector<StoredCell> find_cells(const h5::Group& root, const Manifest& job, bool complete);

}  // namespace mg
