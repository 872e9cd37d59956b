#include "ensemble/schedule/scheduler.hpp"
#include "base/progress_bar.hpp"
#include "unit/support.hpp"

namespace mg::test {
namespace {

std::vector<Batch> deal_all(Scheduler scheduler) {
  std::vector<Batch> batches;
  while (const auto batch = scheduler.next_batch()) batches.push_back(*batch);
  return batches;
}

TEST(Scheduler, SchedulesEachMissingRunOnceAndTheMostExpensiveFirst) {
  const Plan plan{{basic(11, 2, 2), basic(1001, 8, 4)}, 1, 10, 5000, 40, {}};
  RunSet finished;
  finished.add({30, 100});
  std::vector<RunSet> played(2, finished);
  std::int64_t scheduled = 0;
  double most_expensive = 1e300;
  for (const Batch& batch : deal_all(Scheduler(
           plan, [&](const Model&) { return finished; }, 7))) {
    played[batch.cell].add(batch.runs);
    scheduled += batch.runs.size();
    EXPECT_LE(batch.seconds_per_run, std::exchange(most_expensive, batch.seconds_per_run));
    EXPECT_EQ(batch.runs.first < plan.record_runs, batch.runs.end <= plan.record_runs);
  }
  EXPECT_EQ(scheduled, 2 * (5000 - 70));
  for (const RunSet& runs : played) EXPECT_EQ(runs.ranges(), std::vector{plan.run_range()});
}

TEST(Scheduler, ShrinksItsBatchesTowardTheEnd) {
  const Plan plan{{basic(101, 6, 2)}, 1, 0, 1'000'000, 0, {}};
  const std::vector<Batch> batches = deal_all(Scheduler(
      plan, [](const Model&) { return RunSet{}; }, 16));
  EXPECT_TRUE(
      std::ranges::is_sorted(batches, std::greater(), [](const Batch& batch) { return batch.runs.size(); }));
  EXPECT_GT(batches.front().runs.size(), 50 * batches[batches.size() - 16].runs.size());
}

TEST(ProgressBar, WritesFewLinesToALogAndRedrawsABar) {
  ProgressBar log(ProgressBar::Style::lines, 0, 100, 100), bar(ProgressBar::Style::bar, 0, 100, 100);
  log.add(25, 25);
  bar.add(50, 50);
  EXPECT_TRUE(says(log.update(20), "25 of 100 runs, 60 s left"));
  int lines = 0;
  for (int second = 21; second < 86'400; ++second) lines += !log.update(second).empty();
  EXPECT_LT(lines, 70);
  EXPECT_TRUE(says(bar.update(20), "\r[############------------]  50%"));
}

}  // namespace
}  // namespace mg::test
