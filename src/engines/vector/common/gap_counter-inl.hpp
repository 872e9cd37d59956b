// Bit-sliced counters of the gaps between scores. Plane b holds bit b of every agent's count, so one
// instruction serves a column.
#if defined(MG_VECTOR_GAP_COUNTER_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_GAP_COUNTER_INL
#undef MG_VECTOR_GAP_COUNTER_INL
#else
#define MG_VECTOR_GAP_COUNTER_INL
#endif

#include <algorithm>

#include "engines/vector/simd/aligned_array.hpp"
#include "engines/vector/simd/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

/// Counts from 0 to 32 that move by at most one at a time. The six planes hold minus the count, in two's
/// complement, so the sign plane alone tells which counts are above zero.
///
/// It is one digit of a gap, in base 16. Steps move only the lowest digit, and each digit carries to the next
/// once it may have moved 8 times. This is exact: a carry leaves the digit at 24 or less, and at 9 or more if
/// a higher one is above zero. So for 8 moves it stays in range, and is zero only if the whole gap is.
class GapDigit {
 public:
  static constexpr int base_bits = 4, base = 1 << base_bits, carry_moves = 8, max_count = 32;

  /// The number of digits needed for gaps up to `gap`.
  static std::size_t needed_for(std::int64_t gap) {
    return gap <= max_count ? 1 : 1 + needed_for(gap / base);
  }

  HWY_INLINE Words nonzero() const { return planes_[sign]; }

  /// Where `moves` is set, counts down if `down` is set, and else up.
  HWY_INLINE void count(Words moves, Words down) {
    assert(is_empty(hn::AndNot(nonzero(), moves & down)) && "a count has gone below zero");
    Words carry = moves;
    for (std::size_t plane = 0; plane < sign; ++plane) {
      const Words old = planes_[plane];
      planes_[plane] = old ^ carry;
      carry = where_equal(carry, old, down);
    }
    assert(is_empty(carry & (nonzero() ^ down)) && "a count has outgrown its planes");
    planes_[sign] = planes_[sign] ^ carry;
  }

  HWY_INLINE void carry_to(GapDigit& higher) {
    const Words eights = planes_[3], sixteens = planes_[4];
    const Words carries = hn::AndNot(sixteens | eights, nonzero());  // at 25 … 32
    const Words borrows = sixteens & eights & higher.nonzero();      // at 1 … 8
    planes_[4] = sixteens ^ (carries | borrows);
    higher.count(carries | borrows, borrows);
  }

 private:
  friend struct MultiDigitGaps;
  static constexpr std::size_t sign = 5;

  Words planes_[sign + 1];
};

/// A view of all the digits of one column's gaps.
struct MultiDigitGaps {
  GapDigit *lowest, *higher;
  std::size_t digits, stride;  // from one higher digit to the next

  GapDigit& digit(std::size_t index) const { return index == 0 ? *lowest : higher[(index - 1) * stride]; }

  /// Sets the gap of one agent, which must still be 0. The digits are split as the carries would leave them.
  void load(const BitPosition& position, std::int64_t gap) const {
    constexpr int min_kept = GapDigit::carry_moves + 1;
    for (std::size_t index = 0; gap > 0; ++index) {
      const std::int64_t rest =
          index + 1 < digits ? std::max<std::int64_t>(gap - min_kept, 0) / GapDigit::base : 0;
      assert(gap - GapDigit::base * rest <= GapDigit::max_count);
      write_number(digit(index).planes_, GapDigit::sign + 1, position, GapDigit::base * rest - gap);
      gap = rest;
    }
  }

  std::int64_t size(std::size_t lane, std::size_t bit) const {
    std::int64_t gap = 0;
    for (std::size_t index = digits; index-- > 0;) {
      const std::int64_t held = read_number(digit(index).planes_, GapDigit::sign + 1, lane, bit);
      gap = GapDigit::base * gap + (-held & (2 * GapDigit::max_count - 1));
    }
    return gap;
  }

  /// Writes the low bits of the gaps, and returns the agents whose gap needs more.
  template <std::size_t Bits>
  HWY_INLINE Words low_bits(Words (&bits)[Bits]) const {
    constexpr std::size_t places = (Bits + GapDigit::base_bits - 1) / GapDigit::base_bits;
    assert(places < digits);
    Words beyond = digit(places).nonzero();
    Words overlap[2];  // what the digits so far add to the next one's two lowest planes
    HWY_UNROLL(3)
    for (std::size_t index = 0; index < places; ++index) {
      // Negating keeps the bits up to the lowest one that is set, and flips the rest.
      Words flips = hn::Zero(WordTag()), carry = flips;
      HWY_UNROLL(6)
      for (std::size_t plane = 0; plane <= GapDigit::sign; ++plane) {
        const Words held = digit(index).planes_[plane], count = held ^ flips;
        const Words below = index > 0 && plane < 2 ? overlap[plane] : hn::Zero(WordTag()),
                    odd = below ^ count;
        const Words sum = odd ^ carry;
        flips = flips | held;
        carry = hn::OrAnd(below & count, odd, carry);
        const std::size_t bit = GapDigit::base_bits * index + plane;
        if (plane >= GapDigit::base_bits && index + 1 < places) {
          overlap[plane - GapDigit::base_bits] = sum;
        } else if (bit < Bits) {
          bits[bit] = sum;
        } else {
          beyond = beyond | sum;
        }
      }
    }
    return beyond;
  }
};

/// Owns the higher digits of the gaps of many columns. The lowest digits are stored with their agents.
class HigherDigits {
 public:
  HigherDigits(std::size_t gaps, std::int64_t largest_gap)
      : gaps_(gaps),
        digits_(std::max(GapDigit::needed_for(largest_gap), min_digits)),
        higher_(gaps * (digits_ - 1)) {}

  HWY_INLINE MultiDigitGaps all_digits(GapDigit& lowest, std::size_t gap) const {
    return {&lowest, &higher_[gap], digits_, gaps_};
  }

  /// The gap without its lowest digit, in units of 16.
  HWY_INLINE MultiDigitGaps above_lowest(std::size_t gap) const {
    return {higher_.data() + gap, higher_.data() + gaps_ + gap, digits_ - 1, gaps_};
  }

  /// Call this after each step, with the number of steps played so far.
  template <class LowestOf>
  HWY_INLINE void carry_if_due(std::uint64_t steps, LowestOf lowest_of) const {
    if (steps % GapDigit::carry_moves != 0) return;
    const std::size_t gaps = gaps_;
    GapDigit* higher = higher_.data();
    for (std::size_t gap = 0; gap < gaps; ++gap) lowest_of(gap).carry_to(higher[gap]);
    for (std::size_t index = 2; index < digits_; ++index, higher += gaps) {
      if ((steps /= GapDigit::carry_moves) % GapDigit::carry_moves != 0) return;
      for (std::size_t gap = 0; gap < gaps; ++gap) higher[gap].carry_to(higher[gaps + gap]);
    }
  }

 private:
  static constexpr std::size_t min_digits = 4;  // lets low_bits() return up to 12 bits

  std::size_t gaps_, digits_;
  AlignedArray<GapDigit> higher_;  // [digit][gap]
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
