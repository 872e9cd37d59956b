// Vectors whose lanes are 64-bit words, and the game's random number generators with one generator in each
// lane. common/layout.hpp defines the terms.
#if defined(MG_VECTOR_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_LANES_INL
#undef MG_VECTOR_LANES_INL
#else
#define MG_VECTOR_LANES_INL
#endif

#include <hwy/highway.h>

#include <array>
#include <cassert>

#include "model/random/streams.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using WordTag = hn::ScalableTag<std::uint64_t>;
using Words = hn::Vec<WordTag>;
inline constexpr std::size_t word_lanes = hn::MaxLanes(WordTag());

template <class D, class LaneValue>
hn::Vec<D> from_lanes(D d, LaneValue value_of) {
  std::array<hn::TFromD<D>, hn::MaxLanes(D())> values{};
  for (std::size_t lane = 0; lane < values.size(); ++lane) values[lane] = value_of(lane);
  return hn::LoadU(d, values.data());
}

template <class V>
auto to_lanes(V vector) {
  std::array<hn::TFromV<V>, hn::MaxLanes(hn::DFromV<V>())> values{};
  hn::StoreU(vector, hn::DFromV<V>(), values.data());
  return values;
}

/// Whether all bits are zero.
template <class V>
HWY_INLINE bool is_empty(V agents) {
#if HWY_TARGET == HWY_AVX2  // Highway has no operation for this instruction
  if constexpr (sizeof(V) == sizeof(__m256i)) return _mm256_testz_si256(agents.raw, agents.raw) != 0;
#endif
  return hn::AllTrue(hn::DFromV<V>(), agents == hn::Zero(hn::DFromV<V>()));
}

/// One lane of a vector that is in memory.
inline std::uint64_t& lane_of(Words& stored, std::size_t lane) {
  assert(lane < word_lanes);
  return reinterpret_cast<std::uint64_t*>(&stored)[lane];
}
inline std::uint64_t lane_of(const Words& stored, std::size_t lane) {
  return lane_of(const_cast<Words&>(stored), lane);
}

/// The position of one bit-sliced agent. It is used to load and save single agents, never to play.
struct BitPosition {
  std::size_t column, lane, bit;

  bool is_set_in(const Words& agents) const { return (lane_of(agents, lane) >> bit & 1) != 0; }
  void set_in(Words& agents, bool value = true) const {
    lane_of(agents, lane) |= std::uint64_t{value} << bit;
  }
};

/// Converts a mask to the bits of a word, starting at bit `first`.
template <class D>
HWY_INLINE std::uint64_t to_bits(hn::Mask<D> flags, std::size_t first = 0) {
  hwy::UnsignedFromSize<(hn::MaxLanes(D()) + 7) / 8> bits = 0;
  hn::StoreMaskBits(D(), flags, reinterpret_cast<std::uint8_t*>(&bits));
  // Keeps the comparison apart from the widening. GCC 12 fuses them, then spills an AVX-512 mask in its own
  // width and reads it back in 64 bits.
  asm("" : "+r"(bits));
  return std::uint64_t{bits} << first;
}

/// The inverse of to_bits(), for fewer than 64 lanes.
template <class D>
HWY_INLINE hn::Mask<D> to_mask(std::uint64_t word, std::size_t first) {
  const std::uint64_t bits = word >> first & ((std::uint64_t{1} << hn::MaxLanes(D())) - 1);
  return hn::LoadMaskBits(D(), reinterpret_cast<const std::uint8_t*>(&bits));
}

/// Reads one agent's number from the planes that hold its bits.
inline std::int64_t read_number(const Words* planes, std::size_t count, std::size_t lane, std::size_t bit) {
  std::int64_t value = 0;
  for (std::size_t plane = count; plane-- > 0;)
    value = 2 * value + static_cast<std::int64_t>(lane_of(planes[plane], lane) >> bit & 1);
  return value;
}

/// Writes one agent's number, which must still be 0.
inline void write_number(Words* planes, std::size_t count, const BitPosition& position, std::int64_t value) {
  assert(read_number(planes, count, position.lane, position.bit) == 0);
  for (std::size_t plane = 0; plane < count; ++plane)
    position.set_in(planes[plane], (value >> plane & 1) != 0);
}

/// Selects bit by bit. Highway's IfVecThenElse does so only on AVX-512, and elsewhere selects whole lanes.
template <class V>
HWY_INLINE V select_bits(V mask, V yes, V no) {
#if HWY_TARGET == HWY_AVX3
  return hn::IfVecThenElse(mask, yes, no);
#else
  return (mask & yes) | hn::AndNot(mask, no);
#endif
}

/// The subset of `agents` whose two bits are equal. The AVX-512 form avoids AndNot, which GCC does not fuse
/// with Xor into one instruction.
HWY_INLINE Words where_equal(Words agents, Words first, Words second) {
#if HWY_TARGET == HWY_AVX3
  return agents & (first ^ hn::Not(second));
#else
  return hn::AndNot(first ^ second, agents);
#endif
}

/// The products of the low 32 bits.
HWY_INLINE Words multiply_low_halves(Words a, Words b) {
#if HWY_TARGET == HWY_SCALAR
  return (a & hn::Set(WordTag(), UINT32_MAX)) * (b & hn::Set(WordTag(), UINT32_MAX));
#else
  const hn::Repartition<std::uint32_t, WordTag> halves;
  return hn::MulEven(hn::BitCast(halves, a), hn::BitCast(halves, b));
#endif
}

/// The squares of signed numbers that fit 32 bits.
HWY_INLINE Words squares_of(Words numbers) {
#if HWY_TARGET == HWY_SCALAR
  return numbers * numbers;
#else
  const auto halves = hn::BitCast(hn::Repartition<std::int32_t, WordTag>(), numbers);
  return hn::BitCast(WordTag(), hn::MulEven(halves, halves));
#endif
}

/// The Generator of model/random/streams.hpp, with an independent one in each lane.
template <class D>
struct LaneGenerator {
  hn::Vec<D> low, high;

  template <class LaneStream>
  void load(LaneStream stream_of) {
    std::array<Generator, hn::MaxLanes(D())> streams;
    for (std::size_t lane = 0; lane < streams.size(); ++lane) streams[lane] = stream_of(lane);
    low = from_lanes(D(), [&](std::size_t lane) { return streams[lane].low; });
    high = from_lanes(D(), [&](std::size_t lane) { return streams[lane].high; });
  }

  Generator in_lane(std::size_t lane) const { return {to_lanes(low)[lane], to_lanes(high)[lane]}; }

  HWY_INLINE hn::Vec<D> next() {
    const auto result = hn::RotateRight<64 - 17>(low + high) + low;
    const auto mixed = low ^ high;
    low = hn::Xor3(hn::RotateRight<64 - 49>(low), mixed, hn::ShiftLeft<21>(mixed));
    high = hn::RotateRight<64 - 28>(mixed);
    return result;
  }

  /// Restores the earlier state in lanes that needed no draws, so that no lane's stream depends on another
  /// lane.
  HWY_INLINE void rewind(hn::Mask<D> idle, const LaneGenerator& before) {
    low = hn::IfThenElse(idle, before.low, low);
    high = hn::IfThenElse(idle, before.high, high);
  }
};

/// The BulkGenerator of model/random/streams.hpp, with an independent one in each lane.
struct LaneBulkGenerator {
  Words a, b, c, counter;

  template <class LaneStream>
  void load(LaneStream stream_of) {
    std::array<BulkGenerator, word_lanes> streams;
    for (std::size_t lane = 0; lane < streams.size(); ++lane) streams[lane] = stream_of(lane);
    a = from_lanes(WordTag(), [&](std::size_t lane) { return streams[lane].a; });
    b = from_lanes(WordTag(), [&](std::size_t lane) { return streams[lane].b; });
    c = from_lanes(WordTag(), [&](std::size_t lane) { return streams[lane].c; });
    counter = from_lanes(WordTag(), [&](std::size_t lane) { return streams[lane].counter; });
  }

  BulkGenerator in_lane(std::size_t lane) const {
    return {lane_of(a, lane), lane_of(b, lane), lane_of(c, lane), lane_of(counter, lane)};
  }

  HWY_INLINE Words next() {
    const auto result = a + counter + b;
    counter = counter + hn::Set(WordTag(), 1);
    a = b ^ hn::ShiftRight<11>(b);
    b = c + hn::ShiftLeft<3>(c);
    c = rotate_left_24(c) + result;
    return result;
  }

 private:
  static HWY_INLINE Words rotate_left_24(Words words) {
#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_SCALAR || HWY_TARGET == HWY_EMU128
    return hn::RotateRight<64 - 24>(words);
#else
    alignas(16) static constexpr std::uint64_t bytes[2] = {0x0403'0201'0007'0605, 0x0c0b'0a09'080f'0e0d};
    return hn::TableLookupBytes(words, hn::LoadDup128(WordTag(), bytes));
#endif
  }
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
