// The chance of playing the worse of two strategies under a low temperature, for bit-sliced agents.
#if defined(MG_VECTOR_CHANCE_TABLE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_CHANCE_TABLE_INL
#undef MG_VECTOR_CHANCE_TABLE_INL
#else
#define MG_VECTOR_CHANCE_TABLE_INL
#endif

#include <algorithm>
#include <array>

#include "engines/vector/simd/byte_transpose-inl.hpp"
#include "model/thermal.hpp"
#include "model/words.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

/// Looks up ThermalRule::top_of_chance for bit-sliced half gaps above 0: SlicedNumbers or WholeGaps.
///
/// Those chances are below one half, so their highest plane is empty. They fall as the gap grows, so the next
/// is a comparison. The lowest eight are tabled.
class ChanceTable {
 public:
  /// Whether the chances end within the table. SlopedChances serves the rest.
  static bool holds(const ThermalRule& rule) { return rule.top_of_chance(2 * most_entries) == 0; }

  explicit ChanceTable(const ThermalRule& rule) {
    for (; rule.depends_on_gap() && length_ < low_bytes_.size(); ++length_) {
      const std::uint32_t top = rule.top_of_chance(2 * std::max<std::int64_t>(length_, 1));
      if (top == 0) break;
      assert(top < 512 && (top < 256 || below_a_quarter_ == length_));
      low_bytes_[length_] = static_cast<std::uint8_t>(top);
      below_a_quarter_ += top >> 8;
    }
  }

  /// Writes the planes of a column's chances.
  template <class HalfGaps>
  HWY_INLINE void look_up(const HalfGaps& half_gaps, Words* chances) const {
    if (length_ <= 1 << 4) return look_up_by<4>(half_gaps, chances);
    if (length_ <= 1 << 6) return look_up_by<6>(half_gaps, chances);
    look_up_by<8>(half_gaps, chances);
  }

 private:
  static_assert(thermal_planes == 10);
  static constexpr std::int64_t most_entries = 1 << 8;
  /// A *page* of the table is what the lowest six bits of a gap index: four rows of 16.
  static constexpr std::size_t page_bits = 6, page_length = 1 << page_bits;

  template <std::size_t Bits, class HalfGaps>
  HWY_NOINLINE void look_up_by(const HalfGaps& half_gaps, Words* HWY_RESTRICT chances) const {
    Words bits[Bits], sheets[8];
    const Words beyond = half_gaps.low_bits(bits);
    const Words untabled = beyond | fill_sheets<Bits>(bits, sheets);
    transpose<8>(sheets);
    for (std::size_t plane = 0; plane < 8; ++plane) chances[plane] = hn::AndNot(untabled, sheets[plane]);
    chances[8] = hn::Not(beyond | at_least<Bits>(bits, below_a_quarter_));
    chances[9] = hn::Zero(WordTag());
  }

  /// With the low bytes of the chances. Returns the agents whose bytes mean nothing, and should be 0.
  template <std::size_t Bits>
  HWY_INLINE Words fill_sheets(const Words* bits, Words* sheets) const {
    const Words nobody = hn::Zero(WordTag());
    if constexpr (byte_lanes == 1) {  // there are no shuffles
      for (std::size_t plane = 0; plane < 8; ++plane) sheets[plane] = plane < Bits ? bits[plane] : nobody;
      transpose<8>(sheets);
      for (std::size_t agent = 0; agent < word_agents; ++agent) {
        std::uint8_t& byte = byte_of(sheets[agent % 8], agent / 8);
        byte = low_bytes_[byte];
      }
      return nobody;
    }
    low_four_bits(bits, sheets);
    if constexpr (Bits > page_bits) {
      return from_all_pages<Bits>(bits, sheets);
    } else {
      for (std::size_t sheet = 0; sheet < 8; ++sheet)
        sheets[sheet] = from_first_page<Bits>(bits, sheet, sheets[sheet]);
      return nobody;
    }
  }

  HWY_INLINE auto row(std::size_t page, std::size_t number) const {
    return table_at(&low_bytes_[page * page_length + 16 * number]);
  }

  template <std::size_t Bits>
  HWY_INLINE Words from_first_page(const Words* bits, std::size_t sheet, Words entries) const {
    const auto from = [&](std::size_t number)
                          HWY_ATTR { return as_words(entries_of(row(0, number), as_bytes(entries))); };
    if constexpr (Bits < page_bits) {
      return from(0);
    } else {
      return choose(bits[5], sheet, choose(bits[4], sheet, from(3), from(2)),
                    choose(bits[4], sheet, from(1), from(0)));
    }
  }

  /// Turns sheets of the low four bits into sheets of entries, and returns the agents past the last page. An
  /// index with its top bit set gives 0. So once each row has its own indices, a page needs no choosing
  /// between rows.
  template <std::size_t Bits>
  HWY_INLINE Words from_all_pages(const Words* bits, Words* sheets) const {
    const Words in_row[4] = {hn::Not(bits[5] | bits[4]), hn::AndNot(bits[5], bits[4]),
                             hn::AndNot(bits[4], bits[5]), bits[5] & bits[4]};
    ByteColumn indices[8][4];
    for (std::size_t number = 0; number < 4; ++number) {
      Words elsewhere = hn::Not(in_row[number]);
      for (std::size_t sheet = 8; sheet-- > 0; elsewhere = elsewhere + elsewhere)
        indices[sheet][number] = hn::OrAnd(as_bytes(sheets[sheet]), as_bytes(elsewhere), all_bytes(128));
    }
    const auto from = [&](std::size_t page, std::size_t sheet) HWY_ATTR {
      const auto of = [&](std::size_t number)
                          HWY_ATTR { return entries_or_0(row(page, number), indices[sheet][number]); };
      return as_words((of(0) | of(1)) | (of(2) | of(3)));
    };
    for (std::size_t sheet = 0; sheet < 8; ++sheet) sheets[sheet] = from(0, sheet);
    std::size_t page = 1;
    for (; page * page_length < length_; ++page) {
      Words this_far = at_least<Bits - page_bits>(bits + page_bits, page);
      for (std::size_t sheet = 8; sheet-- > 0; this_far = this_far + this_far)
        sheets[sheet] = choose(this_far, 7, from(page, sheet), sheets[sheet]);
    }
    return page * page_length < 1 << Bits ? at_least<Bits - page_bits>(bits + page_bits, page)
                                          : hn::Zero(WordTag());
  }

  alignas(16) std::array<std::uint8_t, most_entries> low_bytes_{};
  std::size_t length_ = 0;           // from this half gap on, the top bits are all zero
  std::size_t below_a_quarter_ = 0;  // and from this one on, the chance is below a quarter
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
