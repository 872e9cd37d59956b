#include "store/codec/deflate_blocks.hpp"

#include <isa-l/igzip_lib.h>

#include <algorithm>
#include <array>
#include <memory>
#include <stdexcept>
#include <vector>

namespace mg {

void append_stored(std::string& stream, Bytes bytes, bool last) {
  do {
    const Bytes block = bytes.first(std::min<std::size_t>(bytes.size(), UINT16_MAX));
    bytes = bytes.subspan(block.size());
    stream += last && bytes.empty() ? '\1' : '\0';
    const std::array<std::uint16_t, 2> length = {static_cast<std::uint16_t>(block.size()),
                                                 static_cast<std::uint16_t>(~block.size())};
    stream.append(reinterpret_cast<const char*>(length.data()), sizeof length);
    stream.append(reinterpret_cast<const char*>(block.data()), block.size());
  } while (!bytes.empty());
}

void append_lz77(std::string& stream, Bytes bytes, bool last) {
  thread_local const auto state = std::make_unique<isal_zstream>();
  thread_local std::vector<std::uint8_t> scratch(ISAL_DEF_LVL1_DEFAULT), buffer;
  buffer.resize(
      std::max(buffer.size(), bytes.size() + bytes.size() / 64 + 1024));  // enough for stored blocks
  isal_deflate_stateless_init(state.get());
  state->end_of_stream = last;
  state->flush = last ? NO_FLUSH : FULL_FLUSH;
  state->level = 1;
  state->level_buf = scratch.data();
  state->level_buf_size = scratch.size();
  state->next_in = const_cast<std::uint8_t*>(bytes.data());  // it only reads
  state->avail_in = bytes.size();
  state->next_out = buffer.data();
  state->avail_out = buffer.size();
  if (isal_deflate_stateless(state.get()) != COMP_OK)
    throw std::runtime_error("ISA-L failed to compress a chunk");
  stream.append(reinterpret_cast<const char*>(buffer.data()), state->total_out);
}

}  // namespace mg
