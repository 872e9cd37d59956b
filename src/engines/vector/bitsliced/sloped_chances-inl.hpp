// The chance of playing the worse of two strategies under a high temperature, for bit-sliced agents.
//
// The table is then too long to shuffle through, but it is smooth. A straight line through each *row* of 16
// half gaps gives an estimate that is never above ThermalRule::top_of_chance, and falls short of it by a few
// units at most. The shortfall is measured at every gap, and is looked up for the rare draw that is so near.
#if defined(MG_VECTOR_SLOPED_CHANCES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_SLOPED_CHANCES_INL
#undef MG_VECTOR_SLOPED_CHANCES_INL
#else
#define MG_VECTOR_SLOPED_CHANCES_INL
#endif

#include <algorithm>
#include <array>

#include "engines/vector/simd/byte_transpose-inl.hpp"
#include "model/thermal.hpp"
#include "model/words.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

class SlopedChances {
 public:
  static constexpr std::size_t gap_bits = 9;

  explicit SlopedChances(const ThermalRule& rule) {
    std::array<int, gaps> tops{}, estimates{};
    for (std::size_t gap = 0; gap < gaps; ++gap) {
      // Nobody asks for the chance at a tie. It is one half, and would need another plane.
      tops[gap] = static_cast<int>(std::min(rule.top_of_chance(2 * static_cast<std::int64_t>(gap)), 511U));
      if (tops[gap] > 0) rows_ = gap / row_length + 1;
    }
    for (std::size_t row = 0; row < rows_; ++row)
      fit_line(row, &tops[row * row_length], &estimates[row * row_length]);
    // The ninth bit of an estimate is not computed, but follows from the gap.
    while (first_below_quarter_ + 1 < gaps && estimates[first_below_quarter_] >= 256) ++first_below_quarter_;
    for (std::size_t gap = 0; gap < gaps; ++gap) {
      shortfalls_[gap] = static_cast<std::uint16_t>(tops[gap] - estimates[gap] % 256 -
                                                    (gap < first_below_quarter_ ? 256 : 0));
      while (shortfalls_[gap] >> low_planes_ != 0) ++low_planes_;
    }
  }

  /// All shortfalls fit so many bits.
  std::size_t low_planes() const { return low_planes_; }

  /// Marks the agents whose draw, in `thermal_planes` planes, is below the top bits of their chance or equal
  /// to them. The half gaps are SlicedNumbers or MultiDigitGaps.
  template <class HalfGaps>
  HWY_NOINLINE void compare(const HalfGaps& half_gaps, const Words* draws, Words& below, Words& equal) const {
    Words bits[gap_bits], estimates[thermal_planes], excess[thermal_planes];
    Words past_the_end = half_gaps.low_bits(bits);
    if (rows_ < gaps / row_length)
      past_the_end = past_the_end | at_least<gap_bits - row_bits>(bits + row_bits, rows_);
    estimate(bits, past_the_end, estimates);

    const Words nobody = hn::Zero(WordTag());
    Words borrow = nobody, unequal = nobody, far = past_the_end;
    for (std::size_t plane = 0; plane < thermal_planes; ++plane) {
      const Words differ = draws[plane] ^ estimates[plane];
      excess[plane] = differ ^ borrow;
      borrow = select_bits(differ, estimates[plane], borrow);
      unequal = unequal | differ;
    }
    for (std::size_t plane = low_planes_; plane < thermal_planes; ++plane) far = far | excess[plane];
    below = borrow;
    equal = hn::AndNot(unequal, past_the_end);

    const Words near = hn::Not(far | borrow);
    for_each_bit(to_bits<WordTag>(near != nobody), 0, [&](std::size_t lane) {
      for_each_bit(lane_of(near, lane), 0, [&](std::size_t bit) {
        const std::int64_t shortfall = shortfalls_[read_number(bits, gap_bits, lane, bit)];
        const std::int64_t over = read_number(excess, low_planes_, lane, bit);
        BitPosition{0, lane, bit}.set_in(below, over < shortfall);
        BitPosition{0, lane, bit}.set_in(equal, over == shortfall);
      });
    });
  }

 private:
  static constexpr std::size_t gaps = 1 << gap_bits, row_bits = 4, row_length = 1 << row_bits;
  static_assert(thermal_planes == 10 && ThermalRule::most_tabled_gaps == gaps);

  /// About drop × place / 16. Bytes cannot be multiplied, so this takes an average for each bit of the place.
  static int fall_at(int drop, std::size_t place) {
    int fall = 0;
    for (std::size_t bit = 0; bit < row_bits; ++bit)
      fall = (fall + ((place >> bit & 1) != 0 ? drop : 0) + 1) / 2;
    return fall;
  }

  /// Of the lines that stay between 0 and the row's chances, and are near its chord, takes the closest.
  void fit_line(std::size_t row, const int* tops, int* estimates) {
    const int chord = tops[0] - tops[row_length - 1];
    int least_shortfall = INT32_MAX;
    for (int drop = std::min(chord + chord / 15 + 2, 255); drop >= 0; --drop) {
      if (drop < chord - 2 && least_shortfall < INT32_MAX) break;
      int start = INT32_MAX, highest = 0;
      for (std::size_t place = 0; place < row_length; ++place) {
        start = std::min(start, tops[place] + fall_at(drop, place));
        highest = std::max(highest, tops[place] + fall_at(drop, place));
      }
      if (start < fall_at(drop, row_length - 1) || highest - start >= least_shortfall) continue;
      least_shortfall = highest - start;
      starts_[row] = static_cast<std::uint8_t>(start);
      drops_[row] = static_cast<std::uint8_t>(drop);
      for (std::size_t place = 0; place < row_length; ++place)
        estimates[place] = start - fall_at(drop, place);
    }
  }

  HWY_INLINE void estimate(const Words* bits, Words past_the_end, Words* planes) const {
    const Words nobody = hn::Zero(WordTag());
    Words byte_vectors[8];
    nibbles_to_bytes(bits + row_bits, byte_vectors);
    HWY_UNROLL(8)
    for (std::size_t part = 0; part < 8; ++part) {
      const auto by_row = [&](const std::uint8_t* table) HWY_ATTR {
        const ByteColumn rows = as_bytes(byte_vectors[part]);
        return choose(bits[gap_bits - 1], part, as_words(look_up_bytes(load_table(table + 16), rows)),
                      as_words(look_up_bytes(load_table(table), rows)));
      };
      const Words drop = by_row(drops_.data());
      ByteColumn fall = as_bytes(nobody);
      for (std::size_t bit = 0; bit < row_bits; ++bit)
        fall = average_bytes(fall, as_bytes(choose(bits[bit], part, drop, nobody)));
      byte_vectors[part] = as_words(subtract_bytes(as_bytes(by_row(starts_.data())), fall));
    }
    transpose<8>(byte_vectors);
    for (std::size_t plane = 0; plane < 8; ++plane)
      planes[plane] = hn::AndNot(past_the_end, byte_vectors[plane]);
    planes[8] = hn::Not(past_the_end | at_least<gap_bits>(bits, first_below_quarter_));
    planes[9] = nobody;
  }

  alignas(16) std::array<std::uint8_t, gaps / row_length> starts_{}, drops_{};  // the starts modulo 256
  std::array<std::uint16_t, gaps> shortfalls_{};
  std::size_t rows_ = 0;                 // from this row on, the top bits are all zero
  std::size_t first_below_quarter_ = 0;  // from this half gap on, so is the ninth bit of the estimate
  std::size_t low_planes_ = 0;
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
