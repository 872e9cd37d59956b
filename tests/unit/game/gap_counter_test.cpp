// A game seldom moves a gap one way for long, so the worst case of settling is played here.
#include <gtest/gtest.h>

#include "game/vector/gap_counter-inl.hpp"

namespace mg::HWY_NAMESPACE {
namespace {

TEST(GapCounter, IsExactThroughEveryStraightRiseAndFall) {
  const Words all = hn::Not(hn::Zero(WordTag()));
  constexpr std::size_t planes = 3;
  for (int peak = 1; peak < 200; ++peak) {
    for (int time = 0; time < GapCounter::settle_steps; ++time) {
      GapCounter counter{};
      Words far[planes] = {};
      for (int step = 1; step <= 2 * peak; ++step) {
        counter.count(all, step > peak ? all : hn::Not(all));
        const int expected = std::min(step, 2 * peak - step);
        ASSERT_EQ((WholeGaps{&counter, far, planes}.size(0, 0)), expected);
        ASSERT_EQ(hn::GetLane(counter.nonzero()) != 0, expected != 0) << "peak " << peak;
        if ((time + step) % GapCounter::settle_steps == 0) counter.settle(far, planes);
      }
    }
  }
}

}  // namespace
}  // namespace mg::HWY_NAMESPACE
