#include "analysis/ordered_work.hpp"

#include <latch>
#include <numeric>

#include "unit/support.hpp"

namespace mg::test {
namespace {

TEST(OrderedWork, MergesInOrderOnTheCallersThreadAndHoldsFewTasks) {
  for (const auto& [threads, bytes, max_pending] : {std::tuple(1, 0, 0), {5, 0, 48}, {5, 400, 2}}) {
    std::vector<int> merged, all(500);
    std::iota(all.begin(), all.end(), 0);
    OrderedWork work(threads, 1000);
    for (const int task : all) {
      OrderedWork::Merge merge = [&merged, task, caller = std::this_thread::get_id()] {
        EXPECT_EQ(std::this_thread::get_id(), caller);
        merged.push_back(task);
      };
      work.add([merge] { return merge; }, bytes);
      ASSERT_LE(task + 1 - std::ssize(merged), max_pending);
    }
    work.finish();
    EXPECT_EQ(merged, all);
  }
}

TEST(OrderedWork, RunsAsManyTasksAtOnceAsItHasThreads) {
  std::latch all_started(3);
  int merged = 0;
  OrderedWork work(3, 1);
  for (int task = 0; task < 3; ++task) {
    work.add([&]() -> OrderedWork::Merge {
      all_started.arrive_and_wait();
      return [&] { ++merged; };
    });
  }
  work.finish();
  EXPECT_EQ(merged, 3);
}

TEST(OrderedWork, ThrowsTheFirstFailureInItsTurn) {
  int merged = 0;
  const auto fail_from_the_fourth = [&] {
    OrderedWork work(4, 1);
    for (int task = 0; task < 20; ++task) {
      work.add([&merged, task]() -> OrderedWork::Merge {
        if (task >= 3) throw InputError(std::to_string(task));
        return [&merged] { ++merged; };
      });
    }
    work.finish();
  };
  EXPECT_EQ(refusal_of(fail_from_the_fourth), "3");
  EXPECT_EQ(merged, 3);
}

}  // namespace
}  // namespace mg::test
