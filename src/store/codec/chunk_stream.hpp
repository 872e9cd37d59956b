// A shuffled chunk as a zlib stream (RFC 1950), which any reader of HDF5's gzip filter inflates.
//
// Small whole numbers leave their upper byte planes zeros. Those are not compressed each time: the stream
// ends in blocks that were made once, and that a reader knows by sight.
#pragma once

#include "store/codec/deflate_blocks.hpp"

namespace mg {

/// A plane has one byte of each value.
struct ChunkShape {
  std::size_t planes, plane_bytes, row_bytes;

  /// How many planes have to be given for values with these bits: 1, 2 or all.
  std::size_t planes_for(std::uint64_t bits) const;
};

/// `given` are the first planes_for() planes. The others are zeros.
std::string deflate_chunk(const ChunkShape& shape, Bytes given);

/// Of any zlib stream. `room` has the size of all planes. Returns how many it has filled, as planes_for()
/// would; the others are zeros. Throws if the chunk is damaged.
std::size_t inflate_chunk(const ChunkShape& shape, const std::string& chunk, std::span<std::uint8_t> room);

}  // namespace mg
