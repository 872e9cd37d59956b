// Signed bit-sliced integers for which a step touches only a few planes, however large they grow.
#if defined(MG_VECTOR_SPLIT_NUMBERS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_SPLIT_NUMBERS_INL
#undef MG_VECTOR_SPLIT_NUMBERS_INL
#else
#define MG_VECTOR_SPLIT_NUMBERS_INL
#endif

#include "engines/vector/bitsliced/sliced_numbers-inl.hpp"
#include "engines/vector/common/gap_counter-inl.hpp"
#include "model/words.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

/// A view of numbers whose value is `low` plus `high` units, counted away from zero.
///
/// `low` plays the part of a gap's lowest digit, and the proof of GapDigit applies. If a step moves it by
/// less than M, the unit is 16 M. A carry leaves its magnitude below 24 M, and at 8 M or more if `high` is
/// above zero. So for 8 steps it stays in range, has the sign of the whole number, and is zero only if the
/// whole number is.
struct SplitNumbers {
  SlicedNumbers low;
  MultiDigitGaps high;
  bool is_split;  // if false, `low` has enough planes for the whole number

  static std::size_t low_planes(std::int64_t largest_step) {
    return SlicedNumbers::planes_for(largest_step) + GapDigit::base_bits + 1;
  }

  HWY_INLINE void carry_to(GapDigit& higher) const {
    Words& units = low.planes[low.count - 2];
    const Words whole = units ^ low.negative(), half = low.planes[low.count - 3] ^ low.negative();
    const Words carries = whole & half, borrows = hn::AndNot(whole | half, higher.nonzero());
    units = units ^ (carries | borrows);
    higher.count(carries | borrows, borrows);
  }

  /// Sets the number of the given agents of a lane, which must still be 0.
  void set(std::size_t lane, std::uint64_t agents, std::int64_t value) const {
    const std::int64_t size = value < 0 ? ~value : value;
    const std::int64_t units = is_split ? std::max<std::int64_t>(size - unit() / 2, 0) / unit() : 0;
    low.set(lane, agents, value < 0 ? value + units * unit() : value - units * unit());
    if (units > 0) for_each_bit(agents, 0, [&](std::size_t bit) { high.load({0, lane, bit}, units); });
  }

  std::int64_t value(std::size_t lane, std::size_t bit) const {
    const std::int64_t low_part = low.value(lane, bit), rest = is_split ? unit() * high.size(lane, bit) : 0;
    return low_part < 0 ? low_part - rest : low_part + rest;
  }

 private:
  std::int64_t unit() const { return std::int64_t{1} << (low.count - 2); }
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
