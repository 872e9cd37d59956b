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
/// complement, so the sign alone tells who is above zero.
///
/// It is one digit of a gap, in base 16. Steps move only the lowest digit, and each digit carries to the next
/// once it may have moved 8 times. This is exact: a carry leaves the digit at 24 or less, and at 9 or more if
/// a higher one is above zero. So for 8 moves it stays in range, and is zero only if the whole gap is.
class GapDigit {
 public:
  static constexpr int base_bits = 4, base = 1 << base_bits, carry_moves = 8, most = 32;

  /// How many digits hold any gap up to this.
  static std::size_t needed_for(std::int64_t gap) { return gap <= most ? 1 : 1 + needed_for(gap / base); }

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
    const Words gives = hn::AndNot(sixteens | eights, nonzero());  // at 25 … 32
    const Words takes = sixteens & eights & higher.nonzero();      // at 1 … 8
    planes_[4] = sixteens ^ (gives | takes);
    higher.count(gives | takes, takes);
  }

 private:
  friend struct WholeGaps;
  static constexpr std::size_t sign = 5;

  Words planes_[sign + 1];
};

/// A view of all the digits of one column's gaps.
struct WholeGaps {
  GapDigit *lowest, *higher;
  std::size_t digits, stride;  // from one higher digit to the next

  GapDigit& digit(std::size_t place) const { return place == 0 ? *lowest : higher[(place - 1) * stride]; }

  /// Gives an agent, whose gap is still 0, this one, split as the carries would leave it.
  void load(const Seat& seat, std::int64_t gap) const {
    constexpr int least_kept = GapDigit::carry_moves + 1;
    for (std::size_t place = 0; gap > 0; ++place) {
      const std::int64_t rest =
          place + 1 < digits ? std::max<std::int64_t>(gap - least_kept, 0) / GapDigit::base : 0;
      assert(gap - GapDigit::base * rest <= GapDigit::most);
      put_number(digit(place).planes_, GapDigit::sign + 1, seat, GapDigit::base * rest - gap);
      gap = rest;
    }
  }

  std::int64_t size(std::size_t lane, std::size_t bit) const {
    std::int64_t gap = 0;
    for (std::size_t place = digits; place-- > 0;) {
      const std::int64_t held = number_in(digit(place).planes_, GapDigit::sign + 1, lane, bit);
      gap = GapDigit::base * gap + (-held & (2 * GapDigit::most - 1));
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
    for (std::size_t place = 0; place < places; ++place) {
      // Negating keeps the bits up to the lowest one that is set, and flips the rest.
      Words flips = hn::Zero(WordTag()), carry = flips;
      HWY_UNROLL(6)
      for (std::size_t plane = 0; plane <= GapDigit::sign; ++plane) {
        const Words held = digit(place).planes_[plane], count = held ^ flips;
        const Words below = place > 0 && plane < 2 ? overlap[plane] : hn::Zero(WordTag()),
                    odd = below ^ count;
        const Words sum = odd ^ carry;
        flips = flips | held;
        carry = hn::OrAnd(below & count, odd, carry);
        const std::size_t bit = GapDigit::base_bits * place + plane;
        if (plane >= GapDigit::base_bits && place + 1 < places) {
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

/// The higher digits of many columns' gaps. The lowest ones stay with their agents.
class HigherDigits {
 public:
  HigherDigits(std::size_t gaps, std::int64_t largest_gap)
      : gaps_(gaps),
        digits_(std::max(GapDigit::needed_for(largest_gap), least_digits)),
        higher_(gaps * (digits_ - 1)) {}

  HWY_INLINE WholeGaps whole(GapDigit& lowest, std::size_t gap) const {
    return {&lowest, &higher_[gap], digits_, gaps_};
  }

  /// The gap in sixteens, without its lowest digit.
  HWY_INLINE WholeGaps above_lowest(std::size_t gap) const {
    return {higher_.data() + gap, higher_.data() + gaps_ + gap, digits_ - 1, gaps_};
  }

  /// To be called after each step, with the number of steps so far.
  template <class LowestOf>
  HWY_INLINE void carry_if_due(std::uint64_t steps, LowestOf lowest_of) const {
    if (steps % GapDigit::carry_moves != 0) return;
    const std::size_t gaps = gaps_;
    GapDigit* higher = higher_.data();
    for (std::size_t gap = 0; gap < gaps; ++gap) lowest_of(gap).carry_to(higher[gap]);
    for (std::size_t place = 2; place < digits_; ++place, higher += gaps) {
      if ((steps /= GapDigit::carry_moves) % GapDigit::carry_moves != 0) return;
      for (std::size_t gap = 0; gap < gaps; ++gap) higher[gap].carry_to(higher[gaps + gap]);
    }
  }

 private:
  static constexpr std::size_t least_digits = 4;  // for low_bits() of up to 12

  std::size_t gaps_, digits_;
  AlignedArray<GapDigit> higher_;  // [place][gap]
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
