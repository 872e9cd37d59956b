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
/// A block's code takes as long to make, or to read, as some thousand bytes do. So smaller planes get no
/// blocks of their own, and tiny chunks no code.
constexpr std::size_t least_plane_bytes = 2048, least_coded_bytes = 128;

/// The last blocks of a stream that ends in so many zeros.
const std::string& ending_of(std::size_t zeros) {
  thread_local std::map<std::size_t, std::string> endings;
  if (!endings.contains(zeros)) {
    if (endings.size() >= 64) endings.clear();
    std::string ending;
    append_matched(ending, std::vector<std::uint8_t>(zeros), true);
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

/// Matching is the slowest way by far, so a large plane gets it only where it pays on a piece from the
/// middle.
void append_plane(std::string& stream, Bytes plane, std::size_t row_bytes) {
  const std::size_t piece =
      std::max<std::size_t>(4096, 3 * row_bytes);  // it must see what rows have in common
  if (plane.size() < 4 * piece) return append_matched(stream, plane, false);
  const HuffmanBlock code(plane);
  if (code.repeats() > 0.8) return append_matched(stream, plane, false);
  std::string trial;
  append_matched(trial, plane.subspan(plane.size() / 2, piece), false);
  const double matched = static_cast<double>(trial.size()) / static_cast<double>(piece);
  const double coded = code.ratio();
  if (std::min(matched, coded) > 0.95) return append_stored(stream, plane, false);
  coded < matched ? code.append_to(stream) : append_matched(stream, plane, false);
}

/// Whether the stream ends, having filled `room` exactly. `wrapper` is one of ISA-L's.
bool inflates(std::string_view stream, std::uint32_t wrapper, std::span<std::uint8_t> room) {
  thread_local const auto state = std::make_unique<inflate_state>();
  isal_inflate_init(state.get());
  state->crc_flag = wrapper;
  state->next_in = reinterpret_cast<std::uint8_t*>(const_cast<char*>(stream.data()));  // it only reads
  state->avail_in = stream.size();
  state->next_out = room.data();
  state->avail_out = room.size();
  return isal_inflate_stateless(state.get()) == ISAL_DECOMP_OK && state->avail_out == 0;
}

/// Whether the chunk is what fills `room`, then the known ending for these zeros, and the checksum of both.
bool inflates_before_zeros(std::string_view chunk, std::span<std::uint8_t> room, std::size_t zeros) {
  const std::string& ending = ending_of(zeros);
  const std::size_t around = zlib_header.size() + ending.size() + checksum_bytes;
  if (chunk.size() < around || !chunk.starts_with(zlib_header)) return false;
  const std::string_view blocks = chunk.substr(zlib_header.size(), chunk.size() - around);
  if (!chunk.substr(zlib_header.size() + blocks.size()).starts_with(ending)) return false;
  thread_local std::string cut_short;
  append_stored(cut_short.assign(blocks), {}, true);
  return inflates(cut_short, ISAL_DEFLATE, room) && chunk.ends_with(checksum_of(room, zeros));
}

}  // namespace

std::size_t ChunkShape::planes_for(std::uint64_t bits) const {
  return plane_bytes < least_plane_bytes || bits > UINT16_MAX ? planes : bits > UINT8_MAX ? 2 : 1;
}

std::string deflate_chunk(const ChunkShape& shape, Bytes given) {
  thread_local std::string stream;  // the result is a copy, and so has no spare room
  stream = zlib_header;
  const std::size_t zeros = shape.planes * shape.plane_bytes - given.size();
  if (zeros > 0) {
    for (std::size_t first = 0; first < given.size(); first += shape.plane_bytes)
      append_plane(stream, given.subspan(first, shape.plane_bytes), shape.row_bytes);
    stream += ending_of(zeros);
  } else {
    given.size() < least_coded_bytes ? append_stored(stream, given, true)
                                     : append_matched(stream, given, true);
  }
  return stream += checksum_of(given, zeros);
}

std::size_t inflate_chunk(const ChunkShape& shape, const std::string& chunk, std::span<std::uint8_t> room) {
  for (std::size_t planes = 1; planes <= 2 && shape.plane_bytes >= least_plane_bytes; ++planes) {
    const std::size_t given = planes * shape.plane_bytes;
    if (inflates_before_zeros(chunk, room.first(given), room.size() - given)) return planes;
  }
  if (!inflates(chunk, ISAL_ZLIB, room)) throw std::runtime_error("a compressed chunk is damaged");
  return shape.planes;
}

}  // namespace mg
