// Splits an array into tiles and compresses each into a chunk that HDF5's shuffle and gzip filters can read.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "store/format/schema.hpp"

namespace mg {

/// The compressed tiles of one run, in row-major order. Empty if the run predates the array.
using Tiles = std::vector<std::string>;

/// The memory that the tiles take.
std::size_t bytes_of(const Tiles& tiles);
/// The fill values that a file holds for a run that predates the array.
Tiles absent_tiles(const RecordedArray& array);

template <class T>
Tiles pack_tiles(const Tiling& array, std::span<const T> values);

/// Replaces `values` with the rows of one row of tiles. Throws if a tile is damaged.
template <class T>
void unpack_tile_row(const Tiling& array, const Tiles& tiles, std::int64_t tile_row, std::vector<T>& values);

}  // namespace mg
