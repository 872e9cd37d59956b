#include "job/memory.hpp"

#include "play/footprint.hpp"
#include "unit/support.hpp"

namespace mg::test {
namespace {

constexpr double mib = 1 << 20, gib = 1 << 30;

Plan papers_plan() {
  Plan plan{{}, 1, 0, 1024, 32, {}};
  for (int memory = 1; memory <= 12; ++memory) {
    for (const int strategies : {2, 3, 4, 6, 8}) plan.cells.push_back(basic(101, memory, strategies));
  }
  return plan;
}

TEST(Memory, The256RanksOfThePaperAllPlayAndFitOnSmallMachines) {
  const Plan plan = papers_plan();
  for (const double machine : {8 * gib, 16 * gib, 23.5 * gib}) {
    const MemoryShare share = share_memory(plan, 256, {machine, INFINITY});
    EXPECT_EQ(share.active_ranks, 256);
    for (const Model& cell : plan.cells) {
      const int runs = fitting_bundle_size(cell, plan.schedule, true, share.bytes_for_runs);
      EXPECT_LT(256 * (12 * mib + runs * run_bytes(cell, plan.schedule, true)), machine);
    }
  }
}

TEST(Memory, AmpleMemorySlowsNothingDown) {
  const Plan plan = papers_plan();
  const MemoryShare share = share_memory(plan, 128, {256 * gib, INFINITY});
  for (const Model& cell : plan.cells) {
    EXPECT_EQ(fitting_bundle_size(cell, plan.schedule, true, share.bytes_for_runs),
              runs_per_bundle(cell, plan.schedule, true));
  }
}

TEST(Memory, RanksStayIdleBeforeAJobIsRefused) {
  Plan plan{{basic(101, 2, 2), basic(101, 22, 2)}, 1, 0, 100, 100, {}};
  const double run = run_bytes(plan.cells[1], plan.schedule, true), programs = (16 + 8 * 12) * mib;
  EXPECT_EQ(share_memory(plan, 8, {programs + 3.5 * run, INFINITY}).active_ranks, 3);
  EXPECT_TRUE(says(refusal_of([&] {
                     share_memory(plan, 8, {programs + run / 2, INFINITY});
                   }),
                   "fewer ranks"));
  EXPECT_TRUE(says(refusal_of([&] { share_memory(plan, 8, {1000 * run, run / 2}); }), "--record-runs 0"));
  plan.runs = 1;  // only two ranks will ever be busy
  EXPECT_EQ(share_memory(plan, 8, {programs + 3.5 * run, INFINITY}).active_ranks, 8);
}

TEST(Memory, ThatTheLinksTakeIsBlamedOnThem) {
  Plan plan{{basic(5001, 2, 2)}, 1, 0, 1, 0, {}};
  plan.cells[0].link_probability = 1;
  EXPECT_TRUE(says(refusal_of([&] { share_memory(plan, 1, {gib, 100 * mib}); }), "lower --link-probability"));
}

}  // namespace
}  // namespace mg::test
