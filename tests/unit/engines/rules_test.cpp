// Limits in which the answer is known.
#include "mg/theory.hpp"
#include "unit/support.hpp"

namespace mg::test {
namespace {

constexpr Schedule brief{1000, 2000, 1};
constexpr double sigmas = 4;

void expect_same_statistics(const Model& one, const Model& other) {
  const auto these = play_many(one, brief, 200), those = play_many(other, brief, 200);
  for (const auto member : {&Measurements::sigma1, &Measurements::predictability, &Measurements::success_rate,
                            &Measurements::active_fraction}) {
    const Mean a = mean_of(these, member), b = mean_of(those, member);
    EXPECT_NEAR(a.value, b.value, sigmas * std::hypot(a.error, b.error));
  }
}

TEST(Limits, VariantsThatCannotActGiveTheBasicGame) {
  const Model base = basic(51, 3, 2);
  std::vector<Model> idle(6, base);
  idle[0].theta = 1e-12;
  idle[1].temperature = 1e-300;
  idle[2].horizon = 3001;
  idle[3].threshold = -1e9;
  idle[4].alloy_memory = 2;  // with no agent
  idle[5].theta = 0.4;
  idle[5].thermal_fraction = 0.001;  // rounds to no agent
  for (const Model& model : idle) expect_same_statistics(model, base);
}

TEST(Limits, VariantsThatAreOffDoNotEvenChangeTheSeed) {
  Model off = basic(51, 3, 2);
  off.theta = 0;
  off.initial_bias = 0;
  off.thermal_fraction = 0.5;
  EXPECT_EQ(bits_of(play_many(off, brief, 1)[0].measured),
            bits_of(play_many(basic(51, 3, 2), brief, 1)[0].measured));
}

// An agent whose two strategies disagree, as half do at each history, then adds 1 to the variance that is
// left once the history is known.
TEST(Limits, HalfThetaAndInfiniteTemperatureChooseByACoin) {
  std::vector<Model> coins(2, basic(101, 3, 2));
  coins[0].theta = 0.5;
  coins[1].temperature = 1e300;
  for (const Model& model : coins) {
    const Mean left = mean_of(play_many(model, brief, 200), [](const RunResult& run) {
      const Measurements& m = run.measured;
      return m.variance + m.mean_attendance * m.mean_attendance - m.predictability;
    });
    EXPECT_NEAR(left.value, 50.5 * (1 - 8.0 / brief.steps), sigmas * left.error);
  }
}

TEST(Limits, AThresholdAboveEveryScoreLeavesNobodyPlaying) {
  Model model = basic(51, 3, 2);
  model.threshold = 1e6;
  const Measurements measured = play_many(model, brief, 1)[0].measured;
  EXPECT_EQ(measured.active_fraction, 0);
  EXPECT_EQ(measured.variance, 0);
}

TEST(Limits, AnAgentWithOneStrategyIsFrozen) {
  EXPECT_EQ(play_many(basic(51, 3, 1), brief, 1)[0].measured.frozen, 1);
}

// All agents hold the strategies 0 … s - 1, and all are tied at the first step.
TEST(Ties, AreBrokenUniformlyAndIndependently) {
  for (const int strategies : {2, 3, 5, 7}) {
    Model model = basic(210, 3, strategies);
    OmegaTable table(static_cast<std::size_t>(model.agents) * strategies);
    for (std::size_t entry = 0; entry < table.size(); ++entry)
      table[entry] = static_cast<int>(entry) % strategies;
    model.omega = std::make_shared<OmegaTable>(table);
    const auto results = play_many(model, {0, 1, 1}, 1000, true);
    for (int strategy = 0; strategy < strategies; ++strategy) {
      const auto players = [&](const RunResult& run) {
        const auto& order = run.recording.tie_order;
        std::size_t place = 0;
        while (order[place] % 8 != strategy) ++place;
        return run.recording.occupancy[order[place] == strategy ? place : 15 - place];
      };
      const double share = 1.0 / strategies, binomial = model.agents * share * (1 - share);
      const Mean mean = mean_of(results, players);
      const Mean variance =
          mean_of(results, [&](auto& run) { return std::pow(players(run) - model.agents * share, 2); });
      EXPECT_NEAR(mean.value, model.agents * share, sigmas * mean.error);
      EXPECT_NEAR(variance.value, binomial, sigmas * variance.error);
    }
  }
}

TEST(FixedOmega, IsSharedByAllRunsWhichDifferOtherwise) {
  Model model = basic(51, 3, 2);
  model.disorder_seed = 7;
  const auto runs = play_many(model, {0, 50, 50}, 2, true);
  EXPECT_EQ(runs[0].recording.strategies, runs[1].recording.strategies);
  EXPECT_NE(runs[0].recording.attendance, runs[1].recording.attendance);
  model.disorder_seed = 8;
  EXPECT_NE(play_many(model, {0, 50, 50}, 1, true)[0].recording.strategies, runs[0].recording.strategies);
}

TEST(LinearPayoff, MatchesTheReplicaSolutionAtAlphaOne) {
  Model model = basic(511, 9, 2);
  model.space = Space::fss;
  model.payoff = Payoff::linear;
  model.history = History::random;
  const Schedule schedule{60'000, 40'000, 1};
  const auto runs = play_many(model, schedule, 24);
  const theory::Replica expected = theory::replica(512.0 / 511).value();
  const double variance = mean_of(runs, &Measurements::variance).value / 511;
  const double h = mean_of(runs, &Measurements::predictability).value / 511;
  EXPECT_NEAR(variance / expected.sigma2_over_n, 1, 0.05);
  EXPECT_NEAR((h - (variance - h) * 512 / schedule.steps) / expected.h_over_n, 1, 0.08);
  EXPECT_NEAR(mean_of(runs, &Measurements::frozen).value / expected.frozen, 1, 0.05);
}

TEST(Validation, NamesTheOptionThatIsAtFault) {
  Model model = basic(51, 3, 2);
  model.theta = 1.5;
  EXPECT_TRUE(says(refusal_of([&] { play_many(model, brief, 1); }), "--theta"));
  EXPECT_TRUE(says(refusal_of([] { play_many(basic(0, 3, 2), brief, 1); }), "--agents"));
  EXPECT_TRUE(says(refusal_of([] { play_many(basic(5, 28, 2), brief, 1, true); }), "--record-runs 0"));
  EXPECT_TRUE(says(refusal_of([] { play_many(basic(5, 3, 2), brief, 1, false, "mmx"); }), "--simd"));
}

}  // namespace
}  // namespace mg::test
