// Recorded arrays as chunks that HDF5's shuffle and gzip filters read.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "store/format/schema.hpp"

namespace mg {

/// One run's compressed tiles, row of tiles after row of tiles. None if the run is older than the array.
using Tiles = std::vector<std::string>;

/// In memory.
std::size_t bytes_of(const Tiles& tiles);
/// What a file holds for a run that is older than the array.
Tiles absent_tiles(const RecordedArray& array);

template <class T>
Tiles pack_tiles(const Tiling& array, std::span<const T> values);

/// Replaces `values` with the rows of one row of tiles. Throws if a tile is damaged.
template <class T>
void unpack_tile_row(const Tiling& array, const Tiles& tiles, std::int64_t band, std::vector<T>& values);

}  // namespace mg
