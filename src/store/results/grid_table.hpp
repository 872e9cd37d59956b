// /grid: the parameters of all the cells of a large job, which a group for each would make slow to write and
// read.
#pragma once

#include <span>

#include "mg/model.hpp"
#include "store/hdf5/hdf5.hpp"

namespace mg {

bool has_grid_table(const h5::Group& root);
void write_grid_table(const h5::Group& root, std::span<const Model> cells);
/// Without the Ω table. Empty if the file has no such table.
std::vector<Model> read_grid_table(const h5::Group& root, const Model& game);

}  // namespace mg
