#include "base/run_set.hpp"

#include <vector>

#include "unit/support.hpp"

namespace mg::test {
namespace {

TEST(RunSets, MergeRangesAndFindGaps) {
  RunSet runs;
  for (const RunRange range : {RunRange{5, 8}, {0, 2}, {8, 9}, {1, 3}, {20, 20}}) runs.add(range);
  EXPECT_EQ(runs.ranges(), (std::vector<RunRange>{{0, 3}, {5, 9}}));
  EXPECT_EQ(runs.missing_from({1, 12}), (std::vector<RunRange>{{3, 5}, {9, 12}}));
  EXPECT_EQ(runs.size(), 7);
}

}  // namespace
}  // namespace mg::test
