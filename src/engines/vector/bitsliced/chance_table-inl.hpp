// A table of the chance that a bit-sliced agent plays the worse of its two strategies under a temperature.
#if defined(MG_VECTOR_CHANCE_TABLE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_CHANCE_TABLE_INL
#undef MG_VECTOR_CHANCE_TABLE_INL
#else
#define MG_VECTOR_CHANCE_TABLE_INL
#endif

#include <algorithm>
#include <array>

#include "engines/vector/simd/byte_transpose-inl.hpp"
#include "model/rules/thermal.hpp"
#include "model/words.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

/// Looks up ThermalRule::top_of_chance for half gaps above 0, given as SlicedNumbers or MultiDigitGaps.
///
/// A chance has ten bits. It is below one half, so the highest bit is 0. It falls as the gap grows, so the
/// next bit is a comparison of the gap with a constant. The lowest eight bits come from the table.
class ChanceTable {
 public:
  /// The half gaps that are tabled have at most this many bits.
  static constexpr std::size_t gap_bits = 9;

  explicit ChanceTable(const ThermalRule& rule) {
    assert(rule.depends_on_gap());
    for (; length_ < max_entries; ++length_) {
      const std::uint32_t top = rule.top_of_chance(2 * std::max<std::int64_t>(length_, 1));
      if (top == 0) break;
      assert(top < 512 && (top < 256 || first_below_quarter_ == length_));
      low_bytes_[length_] = static_cast<std::uint8_t>(top);
      first_below_quarter_ += top >> 8;
    }
    for (std::size_t gap = 0; gap < max_entries; ++gap)
      row_changes_[gap] =
          low_bytes_[gap] ^ (gap % page_length < row_length ? 0 : low_bytes_[gap - row_length]);
  }

  /// Writes the planes of a column's chances. A shorter table needs fewer bits of the gaps.
  template <class HalfGaps>
  HWY_INLINE void look_up(const HalfGaps& half_gaps, Words* chances) const {
    if (length_ <= row_length) return look_up_by<row_bits>(half_gaps, chances);
    if (length_ <= page_length) return look_up_by<page_bits>(half_gaps, chances);
    if (length_ <= 1 << 8) return look_up_by<8>(half_gaps, chances);
    look_up_by<gap_bits>(half_gaps, chances);
  }

 private:
  static constexpr std::size_t max_entries = 1 << gap_bits;
  static_assert(thermal_planes == 10 && ThermalRule::most_tabled_gaps == max_entries);
  /// A row of the table is what one shuffle can index, and a page is four rows.
  static constexpr std::size_t row_bits = 4, row_length = 1 << row_bits;
  static constexpr std::size_t page_bits = 6, page_length = 1 << page_bits;

  HWY_INLINE auto row(std::size_t page, std::size_t number) const {
    return load_table(&row_changes_[page * page_length + number * row_length]);
  }

  template <std::size_t Bits, class HalfGaps>
  HWY_NOINLINE void look_up_by(const HalfGaps& half_gaps, Words* HWY_RESTRICT chances) const {
    Words bits[Bits], byte_vectors[8];
    const Words beyond = half_gaps.low_bits(bits);
    Words untabled = beyond;
    if constexpr (byte_lanes == 1) {  // the scalar target has no shuffles
      look_up_one_by_one<Bits>(bits, byte_vectors);
    } else if constexpr (Bits == row_bits) {
      nibbles_to_bytes(bits, byte_vectors);
      for (Words& bytes : byte_vectors) bytes = as_words(look_up_bytes(row(0, 0), as_bytes(bytes)));
    } else {
      untabled = untabled | look_up_in_pages<Bits>(bits, byte_vectors);
    }
    transpose<8>(byte_vectors);
    for (std::size_t plane = 0; plane < 8; ++plane)
      chances[plane] = hn::AndNot(untabled, byte_vectors[plane]);
    chances[8] = hn::Not(beyond | at_least<Bits>(bits, first_below_quarter_));
    chances[9] = hn::Zero(WordTag());
  }

  template <std::size_t Bits>
  HWY_INLINE void look_up_one_by_one(const Words* bits, Words* byte_vectors) const {
    planes_to_bytes<std::min<std::size_t>(Bits, 8)>(bits, byte_vectors);
    const std::uint64_t ninth_bits = Bits > 8 ? lane_of(bits[Bits - 1], 0) : 0;
    for (std::size_t agent = 0; agent < word_agents; ++agent) {
      std::uint8_t& byte = byte_of(byte_vectors[agent % 8], agent / 8);
      byte = low_bytes_[(ninth_bits >> agent & 1) << 8 | byte];
    }
  }

  /// Fills the byte vectors with the table's entries. Returns the agents past the last page, whose bytes are
  /// undefined.
  ///
  /// Row r of a page is indexed by the gap within the page minus 16 r. That is negative, and gives 0, for the
  /// rows after the agent's own. So the XOR of the four results is the entry in the agent's row.
  template <std::size_t Bits>
  HWY_INLINE Words look_up_in_pages(const Words* bits, Words* byte_vectors) const {
    planes_to_bytes<page_bits>(bits, byte_vectors);
    ByteColumn indices[8][4];
    for (std::size_t part = 0; part < 8; ++part) {
      indices[part][0] = as_bytes(byte_vectors[part]);
      for (std::size_t number = 1; number < 4; ++number)
        indices[part][number] = subtract_bytes(indices[part][number - 1], broadcast_byte(row_length));
    }
    const auto entries = [&](std::size_t page, std::size_t part) HWY_ATTR {
      const auto of = [&](std::size_t number)
                          HWY_ATTR { return look_up_bytes_or_0(row(page, number), indices[part][number]); };
      return as_words((of(0) ^ of(1)) ^ (of(2) ^ of(3)));
    };
    for (std::size_t part = 0; part < 8; ++part) byte_vectors[part] = entries(0, part);
    if constexpr (Bits > page_bits) {
      std::size_t page = 1;
      for (; page * page_length < length_; ++page) {
        // Doubling moves the bits of the next byte vector's agents to the signs.
        Words reach_page = at_least<Bits - page_bits>(bits + page_bits, page);
        for (std::size_t part = 8; part-- > 0; reach_page = reach_page + reach_page)
          byte_vectors[part] = select_by_sign(reach_page, entries(page, part), byte_vectors[part]);
      }
      if (page * page_length < 1 << Bits) return at_least<Bits - page_bits>(bits + page_bits, page);
    }
    return hn::Zero(WordTag());
  }

  std::array<std::uint8_t, max_entries> low_bytes_{};
  /// Each entry of low_bytes_, XOR the one in the previous row of its page.
  alignas(16) std::array<std::uint8_t, max_entries> row_changes_{};
  std::size_t length_ = 0;               // from this half gap on, all ten bits are zero
  std::size_t first_below_quarter_ = 0;  // from this half gap on, the chance is below a quarter
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
