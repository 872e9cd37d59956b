// The axes --alpha and --histories, and options that cannot go together.
#include "job/cli/command_line.hpp"
#include "job/job.hpp"
#include "unit/support.hpp"

namespace mg::test {
namespace {

Plan plan_for(const std::vector<std::string>& words) {
  return resolve_job(parse_command_line(ensemble_program(), words).settings).plan;
}

TEST(Axes, AlphaGivesTheNearestOddNumberOfAgents) {
  EXPECT_EQ(cell_names(plan_for({"-s", "2", "-m", "3,6", "--alpha", "0.1,0.3,1,1.001,100"}).cells),
            (std::vector<std::string>{"N1_m3_s2", "N1_m6_s2", "N7_m3_s2", "N9_m3_s2", "N27_m3_s2",
                                      "N63_m6_s2", "N65_m6_s2", "N81_m3_s2", "N213_m6_s2", "N641_m6_s2"}));
  // 7 / 0.07 is just below 100 in floating point.
  EXPECT_EQ(cell_names(plan_for({"-s", "2", "--histories", "7,300", "--alpha", "0.07"}).cells),
            (std::vector<std::string>{"N101_m3_s2_histories7", "N4285_m9_s2_histories300"}));
}

TEST(Axes, AGridOfAlphaExtendsOnlyToOneThatHasAllItsCells) {
  const Plan stored = plan_for({"-s", "2", "-m", "3,4", "--alpha", "1"});
  EXPECT_TRUE(resume_conflicts(stored, plan_for({"-s", "2", "-m", "2:5", "--alpha", "0.5,1"})).empty());
  EXPECT_TRUE(says(resume_conflicts(stored, plan_for({"-s", "2", "-m", "2:5", "--alpha", "0.5,2"})).at(0),
                   "N=9 m=3"));
}

TEST(Axes, OptionsThatClashAreRefusedWithTheReason) {
  const auto refusal = [](const std::vector<std::string>& words) {
    return refusal_of([&] { plan_for(words); });
  };
  EXPECT_TRUE(says(refusal({"--alpha", "1", "-N", "5"}), "takes the place of -N"));
  EXPECT_TRUE(says(refusal({"--alpha", "1e-6", "-m", "20"}), "the limit is"));
  EXPECT_TRUE(says(refusal({"--alpha", "0"}), "too small"));
  EXPECT_TRUE(says(refusal({"--histories", "5", "-m", "3"}), "takes the place of -m"));
  EXPECT_TRUE(says(refusal({"--histories", "5", "--space", "rss"}), "needs --space fss"));
  EXPECT_TRUE(says(refusal({"--sharing", "advice"}), "needs --link-probability or --network"));
  EXPECT_TRUE(says(refusal({"--network", "g", "--link-probability", "0"}), "cannot go with"));
  EXPECT_TRUE(says(refusal({"--game", "evolutionary", "--producers", "3"}), "has no meaning"));
}

}  // namespace
}  // namespace mg::test
