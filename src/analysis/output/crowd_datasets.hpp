// Writes a cell's datasets by rank: the group `ranks` and the matrix `f`.
#pragma once

#include "analysis/statistics/cell_statistics.hpp"
#include "store/hdf5/hdf5.hpp"

namespace mg {

/// Writes nothing for a cell without n_K. The datasets have an entry for each of the 2P ranks, but at high m
/// the unoccupied ranges are left to HDF5's fill value, and take no space.
void store_crowds(const h5::Group& group, const CellStatistics& cell);

}  // namespace mg
