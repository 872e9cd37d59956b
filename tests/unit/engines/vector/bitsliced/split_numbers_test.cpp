// Tests the worst case of carrying: the largest step, repeated in one direction.
#include <gtest/gtest.h>

#include "engines/vector/bitsliced/split_numbers-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {
namespace {

/// Moves a number from `first` away from zero, and back through zero. Returns whether it always read back
/// correctly.
bool swings(std::int64_t first, std::int64_t step, int steps_out, std::uint64_t time) {
  const std::size_t planes = SplitNumbers::low_planes(step),
                    step_planes = SlicedNumbers::planes_for(step) - 1;
  const AlignedArray<Words> low(planes), amount(step_planes);
  const HigherDigits higher(1, 1'000'000);
  const SplitNumbers number{{low.data(), planes}, higher.above_lowest(0), true};
  const Words none = hn::Zero(WordTag()), agent = hn::Set(WordTag(), 1);
  spread_over_planes(hn::Set(WordTag(), step), amount.data(), step_planes);
  for (std::size_t lane = 0; lane < word_lanes; ++lane) number.set(lane, 1, first);
  std::int64_t expected = first;
  for (int move = 0; move < 2 * steps_out + std::abs(first) / step + 40; ++move) {
    const bool down = (first < 0) == (move < steps_out);
    const Words nonzero =
        number.low.add(agent, down ? agent : none, CommonAmount{amount.data(), step_planes});
    expected += down ? -step : step;
    if (number.value(0, 0) != expected || is_empty(nonzero) != (expected == 0) ||
        is_empty(number.low.negative()) != (expected >= 0))
      return false;
    higher.carry_if_due(++time, [&](std::size_t /*index*/) { return number; });
  }
  return true;
}

}  // namespace
}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

namespace mg::HWY_NAMESPACE {

TEST(SplitNumbers, KeepTheirValueSignAndZeroThroughTheLargestSteps) {
  for (const int step : {1, 3, 4, 15}) {
    for (int first = -50 * step; first <= 50 * step; ++first) {
      for (const int steps_out : {0, 19})
        ASSERT_TRUE(swings(first, step, steps_out, first & 63)) << first << " by " << step;
    }
    for (const int first : {-5000, 5000})
      ASSERT_TRUE(swings(first, step, 10'000, 0)) << first << " by " << step;
  }
}

}  // namespace mg::HWY_NAMESPACE
