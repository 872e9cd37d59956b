#include <cmath>
#include <numeric>
#include <random>

#include "ensemble/schedule/scheduler.hpp"
#include "unit/support.hpp"

namespace mg::test {
namespace {

/// Runs whose σ1 is 1 + excess(t) in the mean, with 10% of disorder and a noise that falls with the steps.
class KnownApproach {
 public:
  KnownApproach(double tolerance, std::function<double(double)> excess, unsigned seed = 1)
      : excess_(std::move(excess)), chance_(seed) {
    plan.goals = {tolerance, 0, {1'000'000'000}};
  }

  RunValues operator()(int doublings, std::int64_t runs) {
    while (std::ssize(disorder_) < runs) disorder_.push_back(1 + 0.1 * gauss_(chance_));
    std::vector<double>& row = sigma1_[doublings];
    const auto steps = static_cast<double>(plan.schedule_of(plan.cells[0], doublings).steps);
    while (std::ssize(row) < runs)
      row.push_back(disorder_[row.size()] * (1 + excess_at(doublings)) + gauss_(chance_) / std::sqrt(steps));
    return RunValues(row).first(runs);
  }

  double excess_at(int doublings) const { return excess_(std::ldexp(1, doublings)); }
  CellPlan decided() { return decide(plan, plan.cells[0], std::ref(*this)); }

  Plan plan{{basic(101, 6, 2)}, 1, 0, 100, 0, {}};

 private:
  std::function<double(double)> excess_;
  std::mt19937_64 chance_;
  std::normal_distribution<double> gauss_;
  std::vector<double> disorder_;
  std::map<int, std::vector<double>> sigma1_;
};

TEST(Settling, EndsWithinTheToleranceAndNotLongAfter) {
  const std::vector<std::function<double(double)>> approaches = {
      [](double t) { return 0.3 * std::pow(t, -0.7); }, [](double t) { return -0.02 * std::pow(t, -0.5); },
      [](double t) { return 0.6 / (1 + std::pow(t / 30, 0.7)); },                 // slow at first
      [](double t) { return 0.2 / (std::sqrt(2 * t) + 1 / std::sqrt(2 * t)); }};  // turns in the first pilot
  for (std::size_t approach = 0; approach < approaches.size(); ++approach) {
    int early = 0, late = 0;
    for (unsigned seed = 0; seed < 100; ++seed) {
      KnownApproach cell(0.01, approaches[approach], seed);
      const CellPlan decided = cell.decided();
      EXPECT_EQ(decided.settled, Settled::yes);
      early += std::abs(cell.excess_at(decided.doublings)) > 0.01;
      late += std::abs(cell.excess_at(decided.doublings - 4)) < 0.01;
    }
    EXPECT_LE(early, 5) << approach;  // the rule allows for two errors
    EXPECT_LE(late, 5) << approach;
  }
}

TEST(Settling, LeavesASettledCellAlone) {
  int untouched = 0;
  for (unsigned seed = 0; seed < 100; ++seed) {
    const CellPlan decided = KnownApproach(
                                 0.01, [](double) { return 0; }, seed)
                                 .decided();
    EXPECT_LE(decided.doublings, 2);
    untouched += decided.doublings == 0;
  }
  EXPECT_GT(untouched, 70);
}

TEST(Settling, NeverTrustsADriftThatDoesNotShrinkOrAHorizonThatIsNotFull) {
  EXPECT_EQ(KnownApproach(0.01, [](double t) { return 0.02 * std::log(t); }).decided().settled,
            Settled::reached_cap);
  KnownApproach cell(0.01, [](double t) { return t < 100 ? 0.5 : 0; });
  cell.plan.cells[0].horizon = 1'000'000;
  EXPECT_EQ(cell.excess_at(cell.decided().doublings), 0);
}

TEST(TargetError, CoversTheTruthOfSkewedRunsWithinTwiceTheRunsNeeded) {
  Plan plan{{basic(101, 6, 2)}, 1, 0, 400, 0, {}};
  plan.goals.target_error = 0.02;
  std::mt19937_64 chance(1);
  std::gamma_distribution<double> skewed(
      4, 0.1);  // with 0.6 more: mean 1 and spread 0.2, so 100 runs are needed
  constexpr int cells = 1000;
  int covered = 0, too_few = 0, too_many = 0;
  std::vector<double> sigma1(plan.runs);
  for (int cell = 0; cell < cells; ++cell) {
    std::ranges::generate(sigma1, [&] { return 0.6 + skewed(chance); });
    const auto first = [&](int, std::int64_t runs) { return RunValues(sigma1).first(runs); };
    const RunValues runs = first(0, decide(plan, plan.cells[0], first).runs);
    const double mean = std::accumulate(runs.begin(), runs.end(), 0.0) / static_cast<double>(runs.size());
    covered += std::abs(mean - 1) < mean * relative_error(runs);
    too_few += runs.size() < 50;
    too_many += runs.size() > 200;
  }
  EXPECT_NEAR(covered, 0.683 * cells, 3 * std::sqrt(0.683 * 0.317 * cells));
  EXPECT_LT(too_few, cells / 50);
  EXPECT_LT(too_many, cells / 50);
}

TEST(Scheduler, KeepsWorkersBusyWhileDecisionsWaitAndSchedulesNoRunTwice) {
  constexpr int players = 128;
  KnownApproach cell(0.01, [](double t) { return 0.3 * std::pow(t, -0.7); });
  cell.plan.runs = 10'000;
  cell.plan.goals.target_error = 0.003;
  const CellPlan truth = cell.decided();
  const Plan& plan = cell.plan;

  std::map<std::int64_t, RunSet> saved;  // by steps
  const auto source = [&](int doublings, std::int64_t runs) {
    return saved[plan.schedule_of(plan.cells[0], doublings).steps].missing_from({0, runs}).empty()
               ? cell(doublings, runs)
               : RunValues();
  };
  CellPlan known = initial_cell_plan(plan, plan.cells[0]);
  Scheduler scheduler(plan,
                      SavedRuns{[&](const Model&, const Schedule& schedule) { return saved[schedule.steps]; },
                                [&](const Model&) { return known; }},
                      players);
  std::multimap<double, Batch> playing;  // by when it ends
  double now = 0, busy = 0;
  while (!scheduler.is_done()) {
    for (std::optional<Batch> batch; playing.size() < players && (batch = scheduler.next_batch());)
      playing.emplace(now + static_cast<double>(batch->runs.size()) * batch->seconds_per_run, *batch);
    ASSERT_FALSE(playing.empty());
    const auto [end, batch] = *playing.begin();
    busy += (end - std::exchange(now, end)) * static_cast<double>(playing.size());
    playing.erase(playing.begin());
    ASSERT_EQ(saved[batch.schedule.steps].within(batch.runs).size(), 0);
    saved[batch.schedule.steps].add(batch.runs);
    const auto is_saved = [&](const auto& trial) { return !source(trial.first, trial.second).empty(); };
    if (!known.is_decided() && std::ranges::all_of(known.awaited, is_saved))
      known = decide(plan, plan.cells[0], source);
    scheduler.count_saved(batch);
  }
  EXPECT_EQ(known.doublings, truth.doublings);
  EXPECT_EQ(known.runs, truth.runs);
  EXPECT_GT(busy / (now * players), 0.9);
}

}  // namespace
}  // namespace mg::test
