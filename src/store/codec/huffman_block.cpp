#include "store/codec/huffman_block.hpp"

#include <algorithm>
#include <cmath>
#include <cstring>
#include <numeric>
#include <queue>
#include <vector>

namespace mg {
namespace {

constexpr std::size_t end_of_block = 256, symbols = 257;
/// A Huffman code of 15 bits needs counts that add up to the 17th Fibonacci number, 1,597.
constexpr std::size_t max_sampled_bytes = 1024, max_code_length = 14;
static_assert(max_sampled_bytes + symbols < 1597);

struct Code {
  std::uint32_t bits = 0, length = 0;  ///< the first bit is the lowest
};

Code with_highest_bit_first(std::uint32_t number, std::uint32_t length) {
  Code code{0, length};
  for (std::uint32_t bit = 0; bit < length; ++bit) code.bits = code.bits << 1 | (number >> bit & 1);
  return code;
}

/// Huffman's lengths, with the canonical codes of RFC 1951, section 3.2.2.
std::array<Code, symbols> codes_for(const std::array<int, symbols>& counts) {
  using Tree = std::pair<int, std::size_t>;  // its weight, and its root
  std::priority_queue<Tree, std::vector<Tree>, std::greater<>> trees;
  for (std::size_t symbol = 0; symbol < symbols; ++symbol) {
    if (counts[symbol] > 0) trees.emplace(counts[symbol], symbol);
  }
  std::array<std::size_t, 2 * symbols> parents{};  // 0 for none
  for (std::size_t node = symbols; trees.size() > 1; ++node) {
    int weight = 0;
    for (int child = 0; child < 2; ++child, trees.pop()) {
      weight += trees.top().first;
      parents[trees.top().second] = node;
    }
    trees.emplace(weight, node);
  }
  std::array<std::uint32_t, symbols> lengths{};
  for (std::size_t symbol = 0; symbol < symbols; ++symbol) {
    for (std::size_t node = symbol; parents[node] != 0; node = parents[node]) ++lengths[symbol];
  }
  std::array<Code, symbols> codes;
  for (std::uint32_t length = 1, next = 0; length <= max_code_length; ++length, next *= 2) {
    for (std::size_t symbol = 0; symbol < symbols; ++symbol) {
      if (lengths[symbol] == length) codes[symbol] = with_highest_bit_first(next++, length);
    }
  }
  return codes;
}

struct BitWriter {
  char* next;
  std::uint64_t pending = 0, length = 0;

  /// At most four codes may come between two flushes.
  void put(Code code) {
    pending |= std::uint64_t{code.bits} << length;
    length += code.length;
  }
  /// Leaves at most 7 bits pending.
  void flush() {
    std::memcpy(next, &pending, sizeof pending);
    next += length / 8;
    pending >>= length & ~7U;
    length %= 8;
  }
  void write(Code code) {
    put(code);
    flush();
  }
};

/// RFC 1951, section 3.2.7, in its plainest form: each length is written in four bits.
BitWriter after_header(BitWriter out, const std::array<Code, symbols>& codes) {
  out.write({0b100, 3});  // not the last block; codes of its own
  for (const Code count : {Code{0, 5}, {1, 5}, {15, 4}})
    out.write(count);  // 257 symbols, 2 distances, 19 lengths
  for (int entry = 0; entry < 19; ++entry)
    out.write({entry < 3 ? 0U : 4U, 3});  // the first three stand for runs
  for (const Code code : codes) out.write(with_highest_bit_first(code.length, 4));
  for (int distance = 0; distance < 2; ++distance) out.write(with_highest_bit_first(1, 4));  // never used
  return out;
}

}  // namespace

HuffmanBlock::HuffmanBlock(Bytes bytes) : bytes_(bytes) {
  std::uint8_t highest = 0;
  for (const std::uint8_t byte : bytes) highest = std::max(highest, byte);
  std::fill_n(counts_.begin(), highest + 1, 1);
  counts_[end_of_block] = 1;
  // Odd, so that it meets every column of a dense row.
  const std::size_t stride = (bytes.size() / max_sampled_bytes + 1) | 1;
  int seen = 0, repeated = 0;
  for (std::size_t i = 1; i < bytes.size(); i += stride, ++seen) {
    ++counts_[bytes[i]];
    repeated += bytes[i] == bytes[i - 1];
  }
  repeats_ = repeated / std::max<double>(seen, 1);
}

double HuffmanBlock::ratio() const {
  const double total = std::reduce(counts_.begin(), counts_.end());
  double bits = 0;
  for (const int count : counts_) bits += count > 0 ? count / total * std::log2(total / count) : 0;
  return std::max(bits, 1.0) / 8;
}

void HuffmanBlock::append_to(std::string& stream) const {
  const std::array<Code, symbols> codes = codes_for(counts_);
  const std::size_t start = stream.size();
  stream.resize(start + 2 * bytes_.size() + symbols);
  BitWriter out = after_header({&stream[start]}, codes);
  Bytes left = bytes_;
  for (; left.size() >= 4; left = left.subspan(4), out.flush()) {
    for (const std::uint8_t byte : left.first<4>()) out.put(codes[byte]);
  }
  for (const std::uint8_t byte : left) out.put(codes[byte]);
  out.write(codes[end_of_block]);
  // An empty stored block aligns the stream to a byte: three zero bits, padding, its length and the
  // complement of its length.
  out.write({0, 3 + 7});
  stream.resize(out.next - stream.data());
  stream.append("\0\0\xff\xff", 4);
}

}  // namespace mg
