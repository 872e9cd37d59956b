// A game seldom draws near a chance, so every gap meets such draws here.
#include <gtest/gtest.h>

#include "engines/vector/bitsliced/chance_table-inl.hpp"
#include "engines/vector/bitsliced/sliced_numbers-inl.hpp"
#include "engines/vector/bitsliced/sloped_chances-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {
namespace {

/// The agents of a word draw from 32 below their chance upward. Returns whether all are compared rightly.
bool compares_rightly(const SlopedChances& slopes, std::int64_t half_gap, std::int64_t top) {
  constexpr std::size_t gap_planes = 12;
  const AlignedArray<Words> gaps(gap_planes), draws(thermal_planes), marked(2);
  const SlicedNumbers half_gaps{gaps.data(), gap_planes};
  half_gaps.set(0, UINT64_MAX, half_gap);
  std::uint64_t below = 0, equal = 0;
  for (std::size_t bit = 0; bit < word_agents; ++bit) {
    const std::int64_t draw = (top - 32 + static_cast<std::int64_t>(bit)) & ((1 << thermal_planes) - 1);
    write_number(draws.data(), thermal_planes, {0, 0, bit}, draw);
    below |= std::uint64_t{draw < top} << bit;
    equal |= std::uint64_t{draw == top} << bit;
  }
  slopes.compare(half_gaps, draws.data(), marked[0], marked[1]);
  return lane_of(marked[0], 0) == below && lane_of(marked[1], 0) == equal;
}

}  // namespace
}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

namespace mg::HWY_NAMESPACE {

TEST(SlopedChances, AreExactAndCloseAtEveryTemperatureThatTheyServe) {
  int served = 0;
  for (int tenths = 700; tenths < 1500; ++tenths) {
    Model model;
    model.strategies = 2;
    model.temperature = tenths / 10.0;
    const ThermalRule rule(model);
    if (ChanceTable::holds(rule) || !ThermalRule::applies_to(model)) continue;
    const SlopedChances slopes(rule);
    ASSERT_LE(slopes.low_planes(), 3) << "T = " << model.temperature;
    if (served++ % 60 != 0) continue;
    for (std::int64_t gap = 1; gap < 600; ++gap) {
      ASSERT_TRUE(compares_rightly(slopes, gap % 2 == 0 ? gap : -gap, rule.top_of_chance(2 * gap)))
          << "T = " << model.temperature << ", half gap " << gap;
    }
  }
  EXPECT_GT(served, 700);
}

}  // namespace mg::HWY_NAMESPACE
