// Tests the worst cases of carrying between digits, which a game seldom reaches.
#include <gtest/gtest.h>

#include "engines/vector/common/gap_counter-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {
namespace {

/// Moves a gap from `first` up to `peak` and down to 0. Returns whether it always read back correctly.
bool rises_and_falls(std::int64_t first, std::int64_t peak, std::uint64_t time) {
  const AlignedArray<GapDigit> lowest(1);
  const HigherDigits higher(1, peak);
  const MultiDigitGaps gaps = higher.all_digits(lowest[0], 0);
  const Words none = hn::Zero(WordTag()), agent = hn::Set(WordTag(), 1);
  for (std::size_t lane = 0; lane < word_lanes; ++lane) gaps.load({0, lane, 0}, first);
  for (std::int64_t step = first + 1; step <= 2 * peak; ++step) {
    lowest[0].count(agent, step > peak ? agent : none);
    const std::int64_t expected = std::min(step, 2 * peak - step);
    Words bits[9];
    const bool is_beyond = !is_empty(gaps.low_bits(bits));
    if (gaps.size(0, 0) != expected || is_empty(lowest[0].nonzero()) != (expected == 0) ||
        is_beyond != (expected >= 512) || (!is_beyond && read_number(bits, 9, 0, 0) != expected))
      return false;
    higher.carry_if_due(++time, [&](std::size_t /*gap*/) -> GapDigit& { return lowest[0]; });
  }
  return true;
}

}  // namespace
}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

namespace mg::HWY_NAMESPACE {

TEST(GapCounter, IsExactThroughEveryStraightRiseAndFall) {
  for (int peak = 1; peak < 100; ++peak) {
    for (int time = 0; time < GapDigit::carry_moves; ++time)
      ASSERT_TRUE(rises_and_falls(0, peak, time)) << peak << " from step " << time;
  }
}

TEST(GapCounter, IsExactWhereHigherDigitsCarry) {
  for (const int peak : {420, 560, 7'000, 140'000}) ASSERT_TRUE(rises_and_falls(0, peak, peak % 512)) << peak;
}

TEST(GapCounter, ResumesFromALoadedGapAtAnyStep) {
  for (int first = 0; first < 600; first += first < 60 ? 1 : 7) {
    ASSERT_TRUE(rises_and_falls(first, std::max(first, 1), first)) << first;
    ASSERT_TRUE(rises_and_falls(first, first + 70, 64 * first)) << first;
  }
}

}  // namespace mg::HWY_NAMESPACE
