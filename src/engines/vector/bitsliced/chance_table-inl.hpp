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

/// Looks up ThermalRule::top_of_chance for bit-sliced half gaps above 0: SlicedNumbers or MultiDigitGaps.
///
/// Those chances are below one half, so their highest plane is empty. They fall as the gap grows, so the next
/// is a comparison. The lowest eight are tabled.
class ChanceTable {
 public:
  /// Whether the chances end within the table. SlopedChances serves the rest.
  static bool holds(const ThermalRule& rule) { return rule.top_of_chance(2 * max_entries) == 0; }

  explicit ChanceTable(const ThermalRule& rule) {
    for (; rule.depends_on_gap() && length_ < low_bytes_.size(); ++length_) {
      const std::uint32_t top = rule.top_of_chance(2 * std::max<std::int64_t>(length_, 1));
      if (top == 0) break;
      assert(top < 512 && (top < 256 || first_below_quarter_ == length_));
      low_bytes_[length_] = static_cast<std::uint8_t>(top);
      first_below_quarter_ += top >> 8;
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
  static constexpr std::int64_t max_entries = 1 << 8;
  /// A *page* of the table is what the lowest six bits of a gap index: four rows of 16.
  static constexpr std::size_t page_bits = 6, page_length = 1 << page_bits;

  template <std::size_t Bits, class HalfGaps>
  HWY_NOINLINE void look_up_by(const HalfGaps& half_gaps, Words* HWY_RESTRICT chances) const {
    Words bits[Bits], byte_vectors[8];
    const Words beyond = half_gaps.low_bits(bits);
    const Words untabled = beyond | look_up_low_bytes<Bits>(bits, byte_vectors);
    transpose<8>(byte_vectors);
    for (std::size_t plane = 0; plane < 8; ++plane)
      chances[plane] = hn::AndNot(untabled, byte_vectors[plane]);
    chances[8] = hn::Not(beyond | at_least<Bits>(bits, first_below_quarter_));
    chances[9] = hn::Zero(WordTag());
  }

  /// With the low bytes of the chances. Returns the agents whose bytes mean nothing, and should be 0.
  template <std::size_t Bits>
  HWY_INLINE Words look_up_low_bytes(const Words* bits, Words* byte_vectors) const {
    const Words nobody = hn::Zero(WordTag());
    if constexpr (byte_lanes == 1) {  // there are no shuffles
      for (std::size_t plane = 0; plane < 8; ++plane)
        byte_vectors[plane] = plane < Bits ? bits[plane] : nobody;
      transpose<8>(byte_vectors);
      for (std::size_t agent = 0; agent < word_agents; ++agent) {
        std::uint8_t& byte = byte_of(byte_vectors[agent % 8], agent / 8);
        byte = low_bytes_[byte];
      }
      return nobody;
    }
    nibbles_to_bytes(bits, byte_vectors);
    if constexpr (Bits > page_bits) {
      return from_all_pages<Bits>(bits, byte_vectors);
    } else {
      for (std::size_t part = 0; part < 8; ++part)
        byte_vectors[part] = from_first_page<Bits>(bits, part, byte_vectors[part]);
      return nobody;
    }
  }

  HWY_INLINE auto row(std::size_t page, std::size_t number) const {
    return load_table(&low_bytes_[page * page_length + 16 * number]);
  }

  template <std::size_t Bits>
  HWY_INLINE Words from_first_page(const Words* bits, std::size_t part, Words entries) const {
    const auto from = [&](std::size_t number)
                          HWY_ATTR { return as_words(look_up_bytes(row(0, number), as_bytes(entries))); };
    if constexpr (Bits < page_bits) {
      return from(0);
    } else {
      return choose(bits[5], part, choose(bits[4], part, from(3), from(2)),
                    choose(bits[4], part, from(1), from(0)));
    }
  }

  /// Turns sheets of the low four bits into sheets of entries, and returns the agents past the last page. An
  /// index with its top bit set gives 0. So once each row has its own indices, a page needs no choosing
  /// between rows.
  template <std::size_t Bits>
  HWY_INLINE Words from_all_pages(const Words* bits, Words* byte_vectors) const {
    const Words in_row[4] = {hn::Not(bits[5] | bits[4]), hn::AndNot(bits[5], bits[4]),
                             hn::AndNot(bits[4], bits[5]), bits[5] & bits[4]};
    ByteColumn indices[8][4];
    for (std::size_t number = 0; number < 4; ++number) {
      Words elsewhere = hn::Not(in_row[number]);
      for (std::size_t part = 8; part-- > 0; elsewhere = elsewhere + elsewhere)
        indices[part][number] =
            hn::OrAnd(as_bytes(byte_vectors[part]), as_bytes(elsewhere), broadcast_byte(128));
    }
    const auto from = [&](std::size_t page, std::size_t part) HWY_ATTR {
      const auto of = [&](std::size_t number)
                          HWY_ATTR { return look_up_bytes_or_0(row(page, number), indices[part][number]); };
      return as_words((of(0) | of(1)) | (of(2) | of(3)));
    };
    for (std::size_t part = 0; part < 8; ++part) byte_vectors[part] = from(0, part);
    std::size_t page = 1;
    for (; page * page_length < length_; ++page) {
      Words this_far = at_least<Bits - page_bits>(bits + page_bits, page);
      for (std::size_t part = 8; part-- > 0; this_far = this_far + this_far)
        byte_vectors[part] = choose(this_far, 7, from(page, part), byte_vectors[part]);
    }
    return page * page_length < 1 << Bits ? at_least<Bits - page_bits>(bits + page_bits, page)
                                          : hn::Zero(WordTag());
  }

  alignas(16) std::array<std::uint8_t, max_entries> low_bytes_{};
  std::size_t length_ = 0;               // from this half gap on, the top bits are all zero
  std::size_t first_below_quarter_ = 0;  // and from this one on, the chance is below a quarter
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
