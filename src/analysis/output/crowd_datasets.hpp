#pragma once

#include "analysis/statistics/cell_statistics.hpp"
#include "store/hdf5/hdf5.hpp"

namespace mg {

/// A cell's `ranks/` and `f`; nothing without a recorded n_K. They have an entry for each of the 2P ranks,
/// but at high m the stretches that nobody occupies are left to HDF5's fill value, and take no room.
void store_crowds(const h5::Group& group, const CellStatistics& cell);

}  // namespace mg
