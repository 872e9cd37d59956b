#pragma once

#include <array>

#include "store/codec/deflate_blocks.hpp"

namespace mg {

/// A deflate block that gives each byte a Huffman code, and looks for no repeats. ISA-L has no such mode. On
/// counts that are mostly noise it is several times as fast as matching, and a quarter smaller.
class HuffmanBlock {
 public:
  /// For these bytes, which must outlive it. It looks at about a thousand of them.
  explicit HuffmanBlock(Bytes bytes);

  /// Of those: the share that equal the byte before them.
  double repeats() const { return repeats_; }
  /// Of those: their entropy, or one bit if that is more, in bytes to the byte.
  double ratio() const;

  /// As the functions of deflate_blocks.hpp. It never ends the stream.
  void append_to(std::string& stream) const;

 private:
  Bytes bytes_;
  /// Of the bytes and of the end of the block. Each is one more than was seen, up to the highest byte.
  std::array<int, 257> counts_{};
  double repeats_ = 0;
};

}  // namespace mg
