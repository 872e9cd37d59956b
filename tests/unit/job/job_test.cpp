#include "job/job.hpp"

#include <iterator>
#include <sstream>

#include "job/cli/command_line.hpp"
#include "unit/support.hpp"

namespace mg::test {
namespace {

Plan plan_for(const std::string& command) {
  std::istringstream words(command);
  return resolve_job(
             parse_command_line(ensemble_program(), {std::istream_iterator<std::string>(words), {}}).settings)
      .plan;
}

TEST(Jobs, HaveTheDocumentedDefaults) {
  const Plan plan = plan_for("");
  EXPECT_EQ(plan.cells.size(), 36U);
  EXPECT_EQ(plan.run_range(), (RunRange{0, 256}));
  EXPECT_EQ(plan.recorded_runs(), 16);
  EXPECT_EQ(plan.schedule.total_steps(), 20'000);
  EXPECT_EQ(plan_for("--steps 50").schedule.record_steps, 50);
}

TEST(Jobs, NameCellsByWhatIsSwept) {
  EXPECT_EQ(cell_names(plan_for("-m 5 -s 2 --theta 0.1").cells), std::vector<std::string>{"N101_m5_s2"});
  EXPECT_EQ(cell_names(plan_for("-m5 -s 2 --space fss,rss --threshold -0.3:-0.2:0.1").cells),
            (std::vector<std::string>{"N101_m5_s2_rss_threshold-0.3", "N101_m5_s2_rss_threshold-0.2",
                                      "N101_m5_s2_fss_threshold-0.3", "N101_m5_s2_fss_threshold-0.2"}));
}

TEST(Jobs, RefuseWhatWouldBeIgnoredOrMisread) {
  for (const auto& bad : std::vector<std::pair<std::string, std::string>>{
           {"--memroy 3", "did you mean --memory?"},
           {"--m 3", "did you mean --memory?"},
           {"-steps 5", "did you mean --steps?"},
           {"paper.ini", "stray word"},
           {"--runs --quiet", "--runs needs a value"},
           {"--runs -1", "--runs"},
           {"--runs 2 --runs 3", "given twice"},
           {"-m 31", "limit is 30"},
           {"-N 1,001", "ambiguous"},
           {"--theta 0.1 --temperature 1", "cannot go with --theta"},
           {"--thermal-fraction 0.5", "needs --theta or"},
           {"--alloy-agents 3", "needs --alloy-memory"},
           {"--alloy-memory 2 --alloy-agents 200", "more than the 101"},
           {"--ruin -3", "needs --game evolutionary"},
           {"--game evolutionary --horizon 5", "no meaning"},
           {"--game evolutionary -s 2", "no meaning"},
           {"--steps 5 --record-steps 6", "--record-steps"},
           {"-m 28 --record-runs 1", "--record-runs 0"},
           {"-N 1:1000 -s 1:1000", "limit of 100000 cells"},
           {"--config missing.ini", "missing.ini"},
           {"--initial-bias 0.0001", "three decimals"}}) {
    EXPECT_TRUE(says(refusal_of([&] { plan_for(bad.first); }), bad.second)) << bad.first;
  }
}

TEST(Jobs, CanGainOnlyRunsAndCells) {
  const Plan stored = plan_for("-m 2,3 -s 2 --runs 10");
  EXPECT_TRUE(resume_conflicts(stored, plan_for("-m 1:4 -s 2,3 --runs 20 --theta 0,0.1")).empty());
  EXPECT_EQ(resume_conflicts(stored, plan_for("-m 2 -s 2 --runs 9 --seed 2")),
            (std::vector<std::string>{"seed: 1 in the file, 2 now", "runs: 10 in the file, 9 now",
                                      "memory: 2,3 in the file, 2 now"}));
}

}  // namespace
}  // namespace mg::test
