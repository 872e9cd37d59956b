#include "store/codec/chunk_stream.hpp"

#include <isa-l/igzip_lib.h>

#include <algorithm>
#include <map>
#include <memory>
#include <stdexcept>
#include <vector>

#include "store/codec/huffman_block.hpp"

namespace mg {
namespace {

constexpr std::string_view zlib_header = "\x78\x01";
constexpr std::size_t checksum_bytes = 4;
/// Building or reading a Huffman table costs as much as a few thousand bytes of data. So small planes share
/// their blocks, and tiny chunks are stored uncompressed.
constexpr std::size_t min_plane_bytes = 2048, min_coded_bytes = 128;

/// The final deflate blocks of a stream that ends with this many zeros.
const std::string& zero_suffix(std::size_t zeros) {
  thread_local std::map<std::size_t, std::string> endings;
  if (!endings.contains(zeros)) {
    if (endings.size() >= 64) endings.clear();
    std::string ending;
    append_lz77(ending, std::vector<std::uint8_t>(zeros), true);
    endings.emplace(zeros, std::move(ending));
  }
  return endings.at(zeros);
}

/// Adler-32, highest byte first. A zero leaves the sum of the bytes as it is, and adds it to the sum of the
/// sums.
std::string checksum_of(Bytes bytes, std::size_t zeros) {
  constexpr std::uint64_t modulus = 65'521;
  const std::uint32_t adler = isal_adler32(1, bytes.data(), bytes.size());
  const std::uint64_t sum = adler & UINT16_MAX, sums = ((adler >> 16) + zeros * sum) % modulus;
  return {static_cast<char>(sums >> 8), static_cast<char>(sums), static_cast<char>(sum >> 8),
          static_cast<char>(sum)};
}

/// LZ77 is by far the slowest method, so a large plane uses it only if it wins on a trial from the middle.
void append_plane(std::string& stream, Bytes plane, std::size_t row_bytes) {
  const std::size_t trial_bytes =
      std::max<std::size_t>(4096, 3 * row_bytes);  // several rows, to see their repeats
  if (plane.size() < 4 * trial_bytes) return append_lz77(stream, plane, false);
  const HuffmanBlock code(plane);
  if (code.repeats() > 0.8) return append_lz77(stream, plane, false);
  std::string trial;
  append_lz77(trial, plane.subspan(plane.size() / 2, trial_bytes), false);
  const double lz77_ratio = static_cast<double>(trial.size()) / static_cast<double>(trial_bytes);
  const double huffman_ratio = code.ratio();
  if (std::min(lz77_ratio, huffman_ratio) > 0.95) return append_stored(stream, plane, false);
  huffman_ratio < lz77_ratio ? code.append_to(stream) : append_lz77(stream, plane, false);
}

/// Whether the stream ends, having filled `buffer` exactly. `wrapper` is one of ISA-L's.
bool inflates(std::string_view stream, std::uint32_t wrapper, std::span<std::uint8_t> buffer) {
  thread_local const auto state = std::make_unique<inflate_state>();
  isal_inflate_init(state.get());
  state->crc_flag = wrapper;
  state->next_in = reinterpret_cast<std::uint8_t*>(const_cast<char*>(stream.data()));  // it only reads
  state->avail_in = stream.size();
  state->next_out = buffer.data();
  state->avail_out = buffer.size();
  return isal_inflate_stateless(state.get()) == ISAL_DECOMP_OK && state->avail_out == 0;
}

/// Whether the chunk is what fills `buffer`, then the known ending for these zeros, and the checksum of both.
bool inflates_before_zeros(std::string_view chunk, std::span<std::uint8_t> buffer, std::size_t zeros) {
  const std::string& ending = zero_suffix(zeros);
  const std::size_t overhead = zlib_header.size() + ending.size() + checksum_bytes;
  if (chunk.size() < overhead || !chunk.starts_with(zlib_header)) return false;
  const std::string_view blocks = chunk.substr(zlib_header.size(), chunk.size() - overhead);
  if (!chunk.substr(zlib_header.size() + blocks.size()).starts_with(ending)) return false;
  thread_local std::string truncated;
  append_stored(truncated.assign(blocks), {}, true);
  return inflates(truncated, ISAL_DEFLATE, buffer) && chunk.ends_with(checksum_of(buffer, zeros));
}

}  // namespace

std::size_t ChunkShape::planes_for(std::uint64_t bits) const {
  return plane_bytes < min_plane_bytes || bits > UINT16_MAX ? planes : bits > UINT8_MAX ? 2 : 1;
}

std::string deflate_chunk(const ChunkShape& shape, Bytes given) {
  thread_local std::string stream;  // reused; the returned copy has no spare capacity
  stream = zlib_header;
  const std::size_t zeros = shape.planes * shape.plane_bytes - given.size();
  if (zeros > 0) {
    for (std::size_t first = 0; first < given.size(); first += shape.plane_bytes)
      append_plane(stream, given.subspan(first, shape.plane_bytes), shape.row_bytes);
    stream += zero_suffix(zeros);
  } else {
    given.size() < min_coded_bytes ? append_stored(stream, given, true) : append_lz77(stream, given, true);
  }
  return stream += checksum_of(given, zeros);
}

std::size_t inflate_chunk(const ChunkShape& shape, const std::string& chunk, std::span<std::uint8_t> buffer) {
  for (std::size_t planes = 1; planes <= 2 && shape.plane_bytes >= min_plane_bytes; ++planes) {
    const std::size_t given = planes * shape.plane_bytes;
    if (inflates_before_zeros(chunk, buffer.first(given), buffer.size() - given)) return planes;
  }
  if (!inflates(chunk, ISAL_ZLIB, buffer)) throw std::runtime_error("a compressed chunk is damaged");
  return shape.planes;
}

}  // namespace mg
