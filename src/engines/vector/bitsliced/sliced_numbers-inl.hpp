// Signed bit-sliced integers: plane b holds bit b of every agent's number, in two's complement.
#if defined(MG_VECTOR_SLICED_NUMBERS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_SLICED_NUMBERS_INL
#undef MG_VECTOR_SLICED_NUMBERS_INL
#else
#define MG_VECTOR_SLICED_NUMBERS_INL
#endif

#include <cstdlib>

#include "engines/vector/common/pack-inl.hpp"
#include "engines/vector/simd/aligned_array.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

/// A view of the planes. Their owner must allocate enough of them for any value that the run can reach.
struct SlicedNumbers {
  Words* planes;
  std::size_t count;

  static std::size_t planes_for(std::int64_t largest) {
    return 65 - std::countl_zero(static_cast<std::uint64_t>(largest));
  }

  HWY_INLINE Words negative() const { return planes[count - 1]; }

  /// Where `moves` is set, subtracts the amount if `down` is set, and otherwise adds it. An amount with no
  /// planes means 1. Subtracting is adding to the complement, so `down` only flips the bits that feed the
  /// carry. Returns the numbers that are not zero afterward.
  template <class Amount>
  HWY_INLINE Words add(Words moves, Words down, Amount amount) const {
    assert(amount.count < count);
    Words* const bits = planes;
    Words nonzero = hn::Zero(WordTag()), carry = amount.count == 0 ? moves : nonzero;
    std::size_t plane = 0;
    for (; plane < amount.count; ++plane) {
      const Words old = bits[plane], added = amount[plane] & moves, seen = old ^ down;
      nonzero = nonzero | (bits[plane] = hn::Xor3(old, added, carry));
      carry = hn::OrAnd(added & seen, added | seen, carry);
    }
    HWY_UNROLL(4)
    for (const std::size_t end = count; plane < end; ++plane) {
      const Words old = bits[plane];
      nonzero = nonzero | (bits[plane] = old ^ carry);
      carry = carry & (old ^ down);
    }
    return nonzero;
  }

  struct Comparison {
    Words above, unequal;
  };

  /// The highest bit that differs decides: a one is above a zero, except in the sign.
  HWY_INLINE Comparison compare(SlicedNumbers other) const {
    assert(other.count == count);
    Words above = hn::Zero(WordTag()), unequal = above;
    HWY_UNROLL(4)
    for (std::size_t plane = 0; plane + 1 < count; ++plane) {
      const Words differs = planes[plane] ^ other.planes[plane];
      above = select_bits(differs, planes[plane], above);
      unequal = unequal | differs;
    }
    const Words differs = negative() ^ other.negative();
    return {select_bits(differs, other.negative(), above), unequal | differs};
  }

  /// Writes these numbers where `kept` is set, and the `other` numbers elsewhere, to `result`.
  HWY_INLINE SlicedNumbers select(Words kept, SlicedNumbers other, Words* result) const {
    HWY_UNROLL(4)
    for (std::size_t plane = 0; plane < count; ++plane)
      result[plane] = select_bits(kept, planes[plane], other.planes[plane]);
    return {result, count};
  }

  /// Writes the low bits of the magnitudes, and returns the agents whose magnitude needs more bits.
  template <std::size_t Bits>
  HWY_INLINE Words low_bits(Words (&bits)[Bits]) const {
    // The magnitude of a negative number is its complement plus one.
    assert(Bits < count);
    const Words sign = negative();
    Words carry = sign;
    for (std::size_t plane = 0; plane < Bits; ++plane) {
      bits[plane] = planes[plane] ^ sign ^ carry;
      carry = carry & (planes[plane] ^ sign);
    }
    HWY_UNROLL(4)
    for (std::size_t plane = Bits; plane + 1 < count; ++plane) carry = carry | (planes[plane] ^ sign);
    return carry;
  }

  std::int64_t value(std::size_t lane, std::size_t bit) const {
    const std::int64_t low = read_number(planes, count - 1, lane, bit);
    return read_number(planes + count - 1, 1, lane, bit) == 0 ? low : low - (std::int64_t{1} << (count - 1));
  }
  std::int64_t size(std::size_t lane, std::size_t bit) const { return std::abs(value(lane, bit)); }

  /// Sets the number of the given agents of a lane, which must still be 0.
  void set(std::size_t lane, std::uint64_t agents, std::int64_t value) const {
    assert(planes_for(value < 0 ? ~value : value) <= count);
    for (std::size_t plane = 0; plane < count; ++plane)
      lane_of(planes[plane], lane) |= (value >> plane & 1) != 0 ? agents : 0;
  }
};

/// Writes each lane's amount as planes, with the same value for all agents of the lane.
HWY_INLINE void spread_over_planes(Words amount, Words* planes, std::size_t count) {
  if (count == 0) return;
  amount = hn::ShiftLeftSame(amount, static_cast<int>(64 - count));
  for (Words* plane = planes + count; plane != planes; amount = amount + amount)
    *--plane = broadcast_top_bit(amount);
}

/// An amount for SlicedNumbers::add that is the same for all agents of a lane.
struct CommonAmount {
  const Words* planes;
  std::size_t count;

  HWY_INLINE Words operator[](std::size_t plane) const { return planes[plane]; }
};

/// Two signed amounts for each lane, of which each agent gets one.
class TwoAmounts {
 public:
  /// The magnitude of each agent's amount, for SlicedNumbers::add.
  struct Chosen {
    const Words *first, *flips;
    std::size_t count;
    Words gets_second;

    HWY_INLINE Words operator[](std::size_t plane) const {
      return first[plane] ^ (flips[plane] & gets_second);
    }
    HWY_INLINE Words negative() const { return (*this)[count]; }
  };

  explicit TwoAmounts(std::size_t planes) : count_(planes), first_(planes + 1), flips_(planes + 1) {}

  HWY_INLINE void set(Words first, Words second) const {
    const Words sign_and_size = with_sign_on_top(first);
    spread_over_planes(sign_and_size, first_.data(), count_ + 1);
    spread_over_planes(sign_and_size ^ with_sign_on_top(second), flips_.data(), count_ + 1);
  }

  HWY_INLINE Chosen choose(Words gets_second) const {
    return {first_.data(), flips_.data(), count_, gets_second};
  }

 private:
  HWY_INLINE Words with_sign_on_top(Words amount) const {
    const Words size = hn::BitCast(WordTag(), hn::Abs(hn::BitCast(hn::RebindToSigned<WordTag>(), amount)));
    return size | hn::ShiftLeftSame(hn::ShiftRight<63>(amount), static_cast<int>(count_));
  }

  std::size_t count_;
  AlignedArray<Words> first_, flips_;  // the sign is the last plane
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
