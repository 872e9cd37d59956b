#include "measure/visit_tally.hpp"

#include <gtest/gtest.h>

#include "engines/engine.hpp"

namespace mg {
namespace {

TEST(VisitTally, KeepsSumsThatOutgrowThePackedForm) {
  Model model;
  model.agents = 1'000'000;
  model.memory = 3;
  constexpr std::int64_t blocks = 100, steps = blocks * block_steps;
  for (const int attendance : {model.agents, -model.agents, -1, 0}) {
    const std::vector<std::uint64_t> log(block_steps, Step::of(5, attendance, -attendance).bits);
    VisitTally tally(model, steps);
    for (int block = 0; block < blocks; ++block) tally.add({{log.data()}, block_steps, 2, 0, {}});
    EXPECT_EQ(tally.by_history().at(5).count, steps);
    EXPECT_EQ(tally.by_history().at(5).attendance, steps * attendance);
    EXPECT_EQ(tally.by_history().at(4).count, 0);
  }
}

}  // namespace
}  // namespace mg
