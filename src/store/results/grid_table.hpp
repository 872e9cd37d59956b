// The table /grid, which holds the parameters of all the cells of a large job. It is much faster to write and
// read than a group for each cell.
#pragma once

#include <span>

#include "mg/model.hpp"
#include "store/hdf5/hdf5.hpp"

namespace mg {

bool has_grid_table(const h5::Group& root);
void write_grid_table(const h5::Group& root, std::span<const Model> cells);
/// The models lack the Ω table and the graph. The list is empty if the file has no /grid.
std::vector<Model> read_grid_table(const h5::Group& root, const Model& game);

}  // namespace mg
