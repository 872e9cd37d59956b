// Recorded arrays as the very chunks that HDF5's shuffle and gzip filters would make of them.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "store/schema.hpp"

namespace mg {

/// One run's compressed tiles, row of tiles after row of tiles.
using Tiles = std::vector<std::string>;

template <class T>
Tiles pack_tiles(const RecordedArray& array, std::span<const T> values);

/// Replaces `values` with the rows of one row of tiles. Throws if a tile is damaged.
template <class T>
void unpack_band(const RecordedArray& array, const Tiles& tiles, std::int64_t band, std::vector<T>& values);

}  // namespace mg
