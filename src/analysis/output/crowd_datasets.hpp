// Writes a cell's datasets by rank: the group `ranks`, the matrix `f` and the profile of the net crowds.
#pragma once

#include "analysis/statistics/cell_statistics.hpp"
#include "store/hdf5/hdf5.hpp"

namespace mg {

/// Writes what the cell has. `ranks` and `f` have an entry for each of the 2P ranks, but at high m
/// the unoccupied ranges are left to HDF5's fill value, and take no space.
void store_crowds(const h5::Group& group, const CellStatistics& cell);

}  // namespace mg
