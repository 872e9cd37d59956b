// Ways to write bytes as blocks of a deflate stream (RFC 1951). Each appends whole bytes, and refers to
// nothing before it, so they can follow each other in any order. `last` ends the stream.
#pragma once

#include <cstdint>
#include <span>
#include <string>

namespace mg {

using Bytes = std::span<const std::uint8_t>;

/// As they are.
void append_stored(std::string& stream, Bytes bytes, bool last);

/// With repeats replaced by references: ISA-L's level 1.
void append_matched(std::string& stream, Bytes bytes, bool last);

}  // namespace mg
