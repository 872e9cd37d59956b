#include <unistd.h>

#include "ensemble/batch_runner.hpp"
#include "ensemble/checkpoint_timer.hpp"
#include "ensemble/schedule/assignments.hpp"
#include "play/footprint.hpp"
#include "store/format/run_block.hpp"
#include "unit/support.hpp"

namespace mg::test {
namespace {

struct FakeClock {
  static inline double now = 0;
  double start = now;

  double seconds() const { return now - start; }
  void restart() { start = now; }
};

/// The share of a long run's time that goes into saving it.
double share_of_saving(double checkpoint_seconds, double bytes, double cost) {
  CheckpointTimer<FakeClock> timer(checkpoint_seconds, bytes);
  double saving = 0;
  constexpr int blocks = 1'000'000;
  for (int block = 0; block < blocks; ++block) {
    FakeClock::now += 0.01;
    if (!timer.is_due()) continue;
    FakeClock::now += cost;
    saving += cost;
    timer.record_save();
  }
  return saving / (0.01 * blocks);
}

TEST(CheckpointTimer, SavesAtEachCheckpointUnlessThatCostsMoreThanAHundredth) {
  EXPECT_NEAR(share_of_saving(60, 1e3, 0.006), 1e-4, 1e-6);
  EXPECT_NEAR(share_of_saving(1, 1e3, 2), 0.01, 5e-4);  // far more expensive than its size suggests
  EXPECT_EQ(share_of_saving(1, 1e11, 500), 0);          // too expensive to try
}

TEST(BatchRunner, SavesNoShortRunAndRefusesTheStateOfAnother) {
  const Plan plan{{basic(11, 2, 2)}, 1, 0, 64, 0, {}};
  int blocks = 0, states = 0;
  BatchRunner runner(plan, {.on_results = [&](const std::string&) { ++blocks; },
                            .on_checkpoint = [&](const std::string&) { ++states; }});
  runner.play({0, {0, 64}, 0, {10, 100}});
  EXPECT_GT(blocks, 0);
  EXPECT_EQ(states, 0);
  EXPECT_THROW(runner.play({0, {0, 1}, 0, {10, 100}}, {{5, "no state of this run"}}), CheckpointMismatch);
}

TEST(StateBytes, IsAboveARealStateAndNearIt) {
  for (const Model& model : {basic(101, 6, 2), basic(10'001, 3, 4), basic(101, 12, 2)}) {
    for (const bool recorded : {false, true}) {
      const Schedule schedule{0, 2048, 200};
      int asked = 0;
      double bytes = 0;
      play_run(
          model, schedule, {1, recorded},
          {"auto", [&] { return ++asked > 20; },
           [&](std::size_t, const RunState& state) { bytes = static_cast<double>(state.bytes.size()); }});
      EXPECT_LT(bytes, state_bytes(model, schedule, recorded) + 1000);
      EXPECT_GT(bytes, state_bytes(model, schedule, recorded) / 4);
    }
  }
}

class Checkpoints : public testing::Test {
 protected:
  Checkpoints() { std::filesystem::create_directories(folder.path()); }
  ~Checkpoints() override { std::filesystem::remove_all(folder.path()); }

  void save(RunRange runs, std::int64_t step) {
    CheckpointEncoder writer;
    for (std::int64_t run = runs.first; run < runs.end; ++run) writer.add({step, std::to_string(run)});
    states.add(writer.finish(cell, runs.first, 100));
  }

  const Plan plan{{basic(100'001, 2, 2)}, 1, 0, 40, 0, {}};
  const std::uint64_t cell = cell_id(plan, plan.cells[0]);
  PartsFolder folder{testing::TempDir() + "mg_states_" + std::to_string(getpid())};
  RunCheckpoints states{folder};
  Scheduler scheduler{plan, [](const Model&) { return RunSet{}; }, 64};
  Assignments assignments{plan, scheduler, states, 2, [](const Batch&, double) {}};
};

TEST_F(Checkpoints, EachRunResumesFromItsOwnLatestCheckpoint) {
  save({0, 16}, 10);
  save({0, 8}, 50);
  const RunCheckpoints found(folder);
  EXPECT_DOUBLE_EQ(found.fraction_done(cell, {0, 40}), 8 * 0.5 + 8 * 0.1);
  const std::string record = found.read(found.latest(cell, 9).value_or(CheckpointId{})).value_or("");
  ASSERT_FALSE(record.empty());
  const std::vector<RunState> later = decode_checkpoint(record, {9, 11});
  ASSERT_EQ(later.size(), 2U);
  EXPECT_EQ(later[1].bytes, "10");
  EXPECT_EQ(later[1].step, 10);
}

TEST_F(Checkpoints, AFileStaysWhileAnyRunMayNeedIt) {
  save({0, 16}, 10);
  for (const int step : {20, 30, 40}) save({0, 8}, step);
  states.sync_and_prune();
  states.sync();
  EXPECT_EQ(folder.files(".state").size(), 4U);
  states.sync_and_prune();  // removes what the completed sync has made obsolete
  EXPECT_EQ(folder.files(".state").size(), 3U);
  EXPECT_DOUBLE_EQ(RunCheckpoints(folder).fraction_done(cell, {0, 16}), 8 * 0.4 + 8 * 0.1);
  states.mark_finished(cell, {0, 8});
  states.remove_finished();
  EXPECT_DOUBLE_EQ(RunCheckpoints(folder).fraction_done(cell, {8, 16}), 8 * 0.1);
}

TEST_F(Checkpoints, RunsThatWereSavedTogetherAreAssignedTogether) {
  save({3, 19}, 10);
  save({19, 22}, 30);
  std::vector<RunRange> resumed;
  std::int64_t next = 0;
  while (const auto assignment = assignments.next()) {
    EXPECT_EQ(assignment->batch.runs.first, std::exchange(next, assignment->batch.runs.end));
    if (assignment->from) resumed.push_back(assignment->batch.runs);
  }
  EXPECT_EQ(next, 40);
  EXPECT_EQ(resumed, (std::vector<RunRange>{{3, 19}, {19, 22}}));
}

TEST_F(Checkpoints, RunsOfASilentWorkerAreReassignedAndItsLateResultsIgnored) {
  save({0, 4}, 10);
  assignments.assign(1, assignments.next().value_or(Assignments::Assignment{}));
  const RecordHeader late{.cell = cell, .runs = {1, 4}};
  EXPECT_TRUE(assignments.is_due(1, late));
  assignments.count_saved(1, {0, 1});
  assignments.release(1);
  assignments.assign(0, assignments.next().value_or(Assignments::Assignment{}));
  EXPECT_EQ(assignments.outstanding(0).batch.runs, late.runs);
  EXPECT_TRUE(assignments.is_due(0, late));
  EXPECT_FALSE(assignments.is_due(1, late));
}

}  // namespace
}  // namespace mg::test
