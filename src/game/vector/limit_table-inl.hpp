#if defined(MG_VECTOR_LIMIT_TABLE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_LIMIT_TABLE_INL
#undef MG_VECTOR_LIMIT_TABLE_INL
#else
#define MG_VECTOR_LIMIT_TABLE_INL
#endif

#include <vector>

#include "game/doubt.hpp"
#include "game/vector/aligned_array.hpp"
#include "game/vector/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

/// Looks up DoubtRule::top_of_limit for bit-sliced half gaps: SlicedNumbers or WholeGaps.
///
/// The table is cut into rows of four gaps. Within a row, one bit of the limit is one of the 16 functions of
/// the gap's two lowest bits. So a plane is an OR of terms (in this row) AND (that function), and most terms
/// are 0.
class LimitTable {
 public:
  /// It serves this many columns at once, to spread the cost of walking the terms.
  static constexpr std::size_t width = 4;

  explicit LimitTable(const DoubtRule& rule)
      : limits_(doubt_planes * width),
        functions_(16 * width),
        in_row_(DoubtRule::most_tabled_gaps / 4 * width) {
    int rows = 0;
    while (rule.depends_on_gap() && 4 * rows < DoubtRule::most_tabled_gaps &&
           rule.top_of_limit(std::int64_t{8} * rows) != 0)
      ++rows;
    rows_ = rows;
    for (int plane = 0; plane < doubt_planes; ++plane) {
      for (std::size_t i = 0; i < width; ++i)
        limits_[plane * width + i] = hn::Set(WordTag(), 0 - std::uint64_t{rule.top_of_limit(0) >> plane & 1});
      for (int row = 0; row < rows; ++row) {
        unsigned function = 0;
        for (int low = 0; low < 4; ++low)
          function |= (rule.top_of_limit(std::int64_t{8} * row + std::int64_t{2} * low) >> plane & 1) << low;
        if (function != 0) terms_.push_back({&in_row_[row * width], &functions_[function * width]});
      }
      terms_end_[plane] = terms_.size();
    }
  }

  template <class HalfGaps>
  HWY_INLINE void look_up(std::size_t columns, HalfGaps half_gaps_of) const {
    if (rows_ == 0) return;  // θ: the limits never change
    for (std::size_t column = 0; column < columns; ++column) decode(half_gaps_of(column), column);
    const Term* term = terms_.data();
    Words* limits = limits_.data();
    for (const std::size_t terms_end : terms_end_) {
      Words sums[width];
      for (Words& sum : sums) sum = hn::Zero(WordTag());
      for (const Term* end = terms_.data() + terms_end; term < end; ++term) {
        for (std::size_t i = 0; i < width; ++i)
          sums[i] = hn::OrAnd(sums[i], term->in_row[i], term->function[i]);
      }
      for (const Words sum : sums) *limits++ = sum;
    }
  }

  HWY_INLINE Words limit(std::size_t column, int plane) const { return limits_[plane * width + column]; }

  /// The half gaps must have at least this many planes.
  static constexpr std::size_t least_planes = 10;

 private:
  struct Term {
    const Words *in_row, *function;
  };

  /// With a fixed number of bits to a row's number, the loops unroll.
  template <std::size_t RowBits = 0, class HalfGaps>
  void decode(const HalfGaps& half_gaps, std::size_t column) const {
    if constexpr (4 << RowBits < DoubtRule::most_tabled_gaps) {
      if (rows_ > 1 << RowBits) return decode<RowBits + 1>(half_gaps, column);
    }
    Words *HWY_RESTRICT const functions = &functions_[column], *HWY_RESTRICT const in_row = &in_row_[column];
    Words bits[RowBits + 2];
    const Words beyond = half_gaps.low_bits(bits), ones = bits[0], twos = bits[1];
    const Words is[4] = {hn::Not(ones | twos), hn::AndNot(twos, ones), hn::AndNot(ones, twos), ones & twos};
    const Words low[4] = {hn::Zero(WordTag()), is[0], is[1], hn::Not(twos)},
                high[4] = {low[0], is[2], is[3], twos};
    for (std::size_t function = 1; function < 16; ++function)
      functions[function * width] = low[function % 4] | high[function / 4];

    split<RowBits>(hn::Not(beyond), bits + 2, in_row);
  }

  /// Parts the agents by their lowest `Bits` row bits.
  template <std::size_t Bits>
  static void split(Words agents, const Words* row_bits, Words* in_row) {
    if constexpr (Bits == 0) {
      *in_row = agents;
    } else {
      split<Bits - 1>(hn::AndNot(row_bits[Bits - 1], agents), row_bits, in_row);
      split<Bits - 1>(row_bits[Bits - 1] & agents, row_bits, in_row + (width << (Bits - 1)));
    }
  }

  AlignedArray<Words> limits_, functions_, in_row_;
  std::size_t rows_ = 0;
  std::vector<Term> terms_;
  std::array<std::size_t, doubt_planes> terms_end_{};
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
