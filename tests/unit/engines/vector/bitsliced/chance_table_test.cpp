// Tests every entry of the table of chances. A game seldom draws close enough to a chance to show a small
// error.
#include <gtest/gtest.h>

#include "engines/vector/bitsliced/chance_table-inl.hpp"
#include "engines/vector/bitsliced/sliced_numbers-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {
namespace {

/// What the table gives for the 64 half gaps from `first` up, of which every second is made negative.
std::array<std::int64_t, word_agents> looked_up(const ChanceTable& table, std::int64_t first) {
  constexpr std::size_t gap_planes = 12, lane = word_lanes - 1;
  const AlignedArray<Words> gaps(gap_planes), chances(thermal_planes);
  const SlicedNumbers half_gaps{gaps.data(), gap_planes};
  for (int bit = 0; bit < word_agents; ++bit)
    half_gaps.set(lane, std::uint64_t{1} << bit, bit % 2 == 0 ? first + bit : -first - bit);
  table.look_up(half_gaps, chances.data());
  std::array<std::int64_t, word_agents> tops{};
  for (int bit = 0; bit < word_agents; ++bit)
    tops[bit] = read_number(chances.data(), thermal_planes, lane, bit);
  return tops;
}

}  // namespace
}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

namespace mg::HWY_NAMESPACE {

TEST(ChanceTable, IsExactAtEveryGapAndTemperatureThatItServes) {
  int served = 0;
  for (int tenths = 1; tenths < 1500; ++tenths) {
    Model model;
    model.strategies = 2;
    model.temperature = tenths / 10.0;
    if (!ThermalRule::applies_to(model)) continue;
    ++served;
    const ThermalRule rule(model);
    const ChanceTable table(rule);
    for (std::int64_t gap = 1; gap < 600;) {
      for (const std::int64_t top : looked_up(table, gap)) {
        ASSERT_EQ(top, rule.top_of_chance(2 * gap)) << "T = " << model.temperature << ", half gap " << gap;
        ++gap;
      }
    }
  }
  EXPECT_GT(served, 1400);
}

}  // namespace mg::HWY_NAMESPACE
