// Huffman-only compression, for data with few repeats.
#pragma once

#include <array>

#include "store/codec/deflate_blocks.hpp"

namespace mg {

/// A deflate block that gives each byte a Huffman code, and looks for no repeats. ISA-L has no such mode. On
/// counts that are mostly noise it is several times as fast as matching, and a quarter smaller.
class HuffmanBlock {
 public:
  /// Builds the statistics from a sample of about a thousand of the bytes, which must outlive it.
  explicit HuffmanBlock(Bytes bytes);

  /// The fraction of the sampled bytes that equal the byte before them.
  double repeats() const { return repeats_; }
  /// The expected compression ratio: the entropy of the sample, but at least one bit, divided by 8.
  double ratio() const;

  /// Appends the block, like the functions of deflate_blocks.hpp. It never ends the stream.
  void append_to(std::string& stream) const;

 private:
  Bytes bytes_;
  /// The count of each byte and of the end-of-block symbol, plus 1 so that every possible byte has a code.
  std::array<int, 257> counts_{};
  double repeats_ = 0;
};

}  // namespace mg
