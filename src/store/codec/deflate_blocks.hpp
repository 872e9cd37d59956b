// Writes bytes as blocks of a deflate stream (RFC 1951). Each function appends whole bytes and refers to no
// earlier data, so the blocks can follow each other in any order. `last` ends the stream.
#pragma once

#include <cstdint>
#include <span>
#include <string>

namespace mg {

using Bytes = std::span<const std::uint8_t>;

/// Appends the bytes uncompressed.
void append_stored(std::string& stream, Bytes bytes, bool last);

/// Appends the bytes with repeats replaced by back-references, using ISA-L's level 1.
void append_lz77(std::string& stream, Bytes bytes, bool last);

}  // namespace mg
