#include "ensemble/stop/deadline.hpp"

#include <cstdlib>

#include "ensemble/stop/slurm_clock.hpp"
#include "unit/support.hpp"

namespace mg::test {
namespace {

TEST(Deadline, LeavesTimeToSaveAndTimeToWork) {
  EXPECT_EQ(slurm_margin(86'400), 120);
  EXPECT_EQ(slurm_margin(60), 10);
  EXPECT_EQ(slurm_margin(8), 4);
}

TEST(SlurmClock, ReadsEveryAnswerOfSqueue) {
  EXPECT_EQ(seconds_left_in("1-02:03:04 5\n", 1000), 93'784);
  EXPECT_EQ(seconds_left_in("0:00 1000\n", 1000), 0);
  EXPECT_EQ(seconds_left_in("UNLIMITED NONE\n", 1000), INFINITY);
  EXPECT_EQ(seconds_left_in("INVALID 990\n", 1000), 0);
  EXPECT_EQ(seconds_left_in("INVALID 40001000\n", 1000), 4e7);
  for (const char* nothing : {"", "\n", "CLUSTER: other\n", "42", "slurm_load_jobs error"})
    EXPECT_EQ(seconds_left_in(nothing, 1000), std::nullopt) << nothing;
}

TEST(SlurmClock, SpreadsTheQueriesOfManyTasks) {
  const auto seconds_with = [](const char* variable, const char* value) {
    setenv(variable, value, 1);
    const double seconds = squeue_spread_seconds();
    unsetenv(variable);
    return seconds;
  };
  EXPECT_EQ(seconds_with("SLURM_ARRAY_TASK_COUNT", "1000"), 20);
  EXPECT_EQ(seconds_with("SLURM_ARRAY_TASK_COUNT", "100000"), 30);
  EXPECT_EQ(seconds_with("SLURM_STEP_ID", "500"), 10);
  EXPECT_EQ(seconds_with("SLURM_STEP_ID", "4294967290"), 0);
}

}  // namespace
}  // namespace mg::test
