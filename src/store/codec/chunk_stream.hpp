// Compresses a byte-shuffled chunk into a zlib stream (RFC 1950) that HDF5's gzip filter can read.
//
// The upper byte planes of small integers are all zeros. They are not compressed each time: the stream ends
// with cached blocks for them, which the decompressor recognises and skips.
#pragma once

#include "store/codec/deflate_blocks.hpp"

namespace mg {

/// Plane i holds byte i of every value.
struct ChunkShape {
  std::size_t planes, plane_bytes, row_bytes;

  /// How many planes must be compressed if `bits` is the bitwise or of the values: 1, 2 or all.
  std::size_t planes_for(std::uint64_t bits) const;
};

/// `given` are the first planes_for() planes. The others are zeros.
std::string deflate_chunk(const ChunkShape& shape, Bytes given);

/// Decompresses any zlib stream into `buffer`, which has the size of all planes. Returns how many planes it
/// has filled; the others are zeros. Throws if the chunk is damaged.
std::size_t inflate_chunk(const ChunkShape& shape, const std::string& chunk, std::span<std::uint8_t> buffer);

}  // namespace mg
