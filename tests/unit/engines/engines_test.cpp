// The vector engines against the plain one, bit for bit, on every instruction set of this CPU.
#include <gtest/gtest.h>

#include "engines/catalog.hpp"
#include "engines/vector/common/layout.hpp"
#include "model/parameters.hpp"
#include "play/footprint.hpp"
#include "unit/shapes.hpp"

namespace mg::test {
namespace {

void expect_same_bits(const Model& model, const Schedule& schedule, int runs, bool recorded = true) {
  const auto expected = play_many(model, schedule, runs, recorded, "plain");
  for (const std::string& simd : available_simd()) {
    SCOPED_TRACE(simd + " " + cell_key(model) + " steps " + std::to_string(schedule.transient) + "+" +
                 std::to_string(schedule.steps));
    const auto played = play_many(model, schedule, runs, recorded, simd);
    ASSERT_EQ(played.size(), expected.size());
    for (int run = 0; run < runs; ++run)
      ASSERT_TRUE(are_identical(played[run], expected[run])) << "run " << run;
  }
}

TEST(Engines, AgreeAcrossWordBoundariesForEveryS) {
  Shapes shapes;
  for (const int agents : {1, 2, 3, 63, 64, 65, 100, 128, 129, 256, 257, 513}) {
    for (int strategies = 1; strategies <= 9; ++strategies) {
      expect_same_bits(shapes.model(agents, strategies), shapes.schedule(),
                       shapes.between(1, agents < 130 ? 6 : 2));
    }
  }
}

TEST(Engines, AgreeWhenRunsFillSeveralBundles) {
  expect_same_bits(basic(70, 3, 2), {100, 101, 10}, 37);
  expect_same_bits(basic(20, 2, 3), {100, 101, 10}, 37);
  expect_same_bits(basic(1100, 5, 2), {100, 101, 10}, 3);
}

TEST(Engines, AgreeWhetherRunsShareVectorsOrNot) {
  Shapes shapes;
  int shared = 0, apart = 0;
  for (const int agents : {64, 129, 321, 512, 600, 1024}) {
    for (const int runs : {1, 2, 9}) {
      for (const bool varied : {false, true}) {
        Model model = shapes.model(agents, shapes.one_in(2) ? 2 : shapes.between(1, 5));
        if (varied) shapes.add_variants(model);
        ++(shares_vectors(model, runs, 4) ? shared : apart);
        expect_same_bits(model, {40, 50, 5}, runs);
      }
    }
  }
  EXPECT_GT(std::min(shared, apart), 5);
}

TEST(Engines, AgreeOnCombinedVariants) {
  Shapes shapes;
  for (int trial = 0; trial < 200; ++trial) {
    Model model = shapes.model(shapes.between(1, 140), shapes.one_in(2) ? 2 : shapes.between(1, 6));
    shapes.add_variants(model);
    expect_same_bits(model, shapes.schedule(), trial % 8 == 0 ? 11 : 1, trial % 2 == 1);
  }
}

TEST(Engines, AgreeOnEachGameAloneAndCombined) {
  Shapes shapes;
  int compared = 0;
  for (int trial = 0; trial < 240; ++trial) {
    const int agents = trial % 12 == 0 ? shapes.between(300, 600) : shapes.between(1, 140);
    Model model = shapes.model(agents, shapes.one_in(2) ? 2 : shapes.between(1, 5));
    if (trial % 3 == 1) shapes.add_variants(model);
    shapes.add_games(model);
    if (needs_plain_engine(model)) continue;
    ++compared;
    expect_same_bits(model, shapes.schedule(), trial % 8 == 1 ? 9 : 1, trial % 2 == 0);
  }
  EXPECT_GE(compared, 196) << "fewer of these games have a vector engine than before";
}

TEST(Engines, AgreeOnNetworks) {
  Shapes shapes;
  for (const int agents : {1, 2, 31, 33, 64, 101, 140, 300}) {
    for (const int strategies : {1, 2, 2, 3, 9}) {
      Model model = shapes.model(agents, strategies);
      shapes.add_network(model);
      if (shapes.one_in(3)) model.resource = shapes.between(0, agents - 1);
      expect_same_bits(model, shapes.schedule(), 1);
    }
  }
  for (const Sharing sharing : {Sharing::strategies, Sharing::advice}) {  // gaps that a byte cannot hold
    Model model = basic(21, 8, 3);
    model.link_probability = 0.1;
    model.sharing = sharing;
    model.resource = 17;
    expect_same_bits(model, {3000, 200, 200}, 1);
  }
}

// An answer reaches the neighbours from one table, from several, or byte by byte.
TEST(Engines, AgreeOnLargeNetworks) {
  for (const Sharing sharing : {Sharing::strategies, Sharing::advice}) {
    for (const int agents : {128, 129, 900, 2100}) {
      Model model = basic(agents, agents == 900 ? 20 : 5, 2);
      model.link_probability = 3.0 / agents;
      model.sharing = sharing;
      expect_same_bits(model, {70, 30, 5}, agents < 200 ? 3 : 1, agents != 900);
    }
  }
}

TEST(Engines, AgreeWhereMoreAreTiedThanAByteCounts) {
  for (const Sharing sharing : {Sharing::strategies, Sharing::advice}) {
    for (const int strategies : {1, 2}) {
      Model model = basic(301, 1, strategies);
      model.link_probability = 0.9;
      model.sharing = sharing;
      expect_same_bits(model, {10, 10, 10}, 1);
    }
  }
}

TEST(Engines, EachGameAloneHasAVectorForm) {
  for (const auto& [name, value] : {std::pair("resource", 55.0),
                                    {"link_probability", 0.02},
                                    {"producers", 30},
                                    {"cost", 0.1},
                                    {"impact", 0.25},
                                    {"majority_fraction", 0.2},
                                    {"payoff", 2},
                                    {"histories", 37}}) {
    for (const int strategies : {1, 2, 5}) {
      Model model = basic(101, 6, strategies);
      model.set(name, value);
      if (model.cost != 0) model.threshold = 0;
      if (model.impact != 0) model.payoff = Payoff::linear;
      EXPECT_FALSE(needs_plain_engine(model)) << cell_key(model);
    }
  }
}

TEST(Engines, AgreeOnThermalAgentsWhoseGapsOutgrowTheTable) {
  for (const double temperature : {0.7, 3.0, 9.0, 20.0, 70.0, 80.0, 140.0}) {
    for (const int agents : {30, 300}) {
      Model model = basic(agents, 6, 2);
      model.temperature = temperature;
      if (agents == 30) model.initial_bias = temperature > 5 ? 0 : 1;
      expect_same_bits(model, {agents == 30 ? 12'000 : 300, 200, 50}, agents == 30 ? 3 : 1, temperature < 50);
    }
  }
}

// Some draws are left open every few steps. Without a recording, fewer of them are looked into.
TEST(Engines, AgreeOnInt16Weights) {
  int compared = 0;
  for (const double temperature : {1e-300, 0.24, 2.0, 40.0, 149.0, 290.0, 5000.0, 1e300}) {
    for (const int strategies : {2, 3, 4, 7, 24}) {
      Model model = basic(strategies == 3 ? 300 : 45, 5, strategies);
      model.temperature = temperature;
      if (engine_for(model).kind != EngineKind::int16) continue;
      ++compared;
      const int steps = strategies == 2 ? 1000 : 60;
      for (const bool recorded : {false, true})
        expect_same_bits(model, {steps, steps, steps}, recorded ? 1 : 3, recorded);
    }
  }
  EXPECT_GE(compared, 36) << "fewer of these games have the 16-bit engine than before";
}

// At the last temperature, gaps that still matter may outgrow 16 bits.
TEST(Engines, AgreeWhenGapsOutgrowTheInt16Weights) {
  for (const auto& [strategies, temperature] :
       {std::pair(3, 1.0), {5, 30.0}, {2, 150.0}, {2, 7000.0}, {3, 7100.0}}) {
    Model model = basic(5, 4, strategies);
    model.temperature = temperature;
    expect_same_bits(model, {40'000, 2000, 10}, 2);
  }
}

TEST(Engines, AgreeOnAlloys) {
  Shapes shapes;
  for (const int agents : {1, 70, 101, 200, 600}) {
    for (const int strategies : {1, 2, 3, 7}) {
      Model model = shapes.model(agents, strategies);
      model.alloy_memory = shapes.between(1, 12);
      model.alloy_agents = shapes.between(0, agents);
      expect_same_bits(model, shapes.schedule(), agents < 130 ? 5 : 1);
    }
  }
}

TEST(Engines, AgreeOnTheEvolutionaryGame) {
  Shapes shapes;
  for (const int agents : {1, 2, 64, 101, 200}) {
    Model model = evolutionary(agents, agents == 64 ? 30 : shapes.between(1, 6));
    model.history = shapes.one_in(2) ? History::random : History::real;
    model.ruin = shapes.among({0, -2.5, -4});
    model.mutation = shapes.among({0.2, 2});
    if (agents > 100) model.resource = 60;
    expect_same_bits(model, {300, 700, 50}, agents < 100 ? 19 : 2);
  }
  for (const double ruin : {-4.0, -64.0, -65.0, -300.0, -1e5}) {  // scores that outgrow a byte
    Model model = evolutionary(3, 2);
    model.ruin = ruin;
    expect_same_bits(model, {20'000, 5'000, 50}, 2);
  }
}

TEST(Engines, AgreeWhenScoresDriftPast16Bits) {
  for (const int strategies : {2, 3}) {
    const Model model = basic(5, 4, strategies);
    const Schedule schedule{strategies == 2 ? 600'000 : 900'000, 100, 100};
    double largest = 0;
    for (const RunResult& result : play_many(model, schedule, 2, true)) {
      for (const double score : result.recording.start_scores) largest = std::max(largest, std::abs(score));
    }
    EXPECT_GT(largest, 65'536);
    expect_same_bits(model, schedule, 2);
  }
}

TEST(Engines, AgreeWhenScoresOutgrowTheirNearPlanes) {
  for (const Payoff payoff : {Payoff::sign, Payoff::linear, Payoff::dollar}) {
    Model model = basic(9, 3, 2);
    model.payoff = payoff;
    model.majority_fraction = 0.5;  // these agents' gaps grow without end
    expect_same_bits(model, {6000, 100, 20}, 3);
    model.horizon = 1500;
    expect_same_bits(model, {6000, 100, 20}, 3);
    model.threshold = 300;
    model.cost = -0.3;
    expect_same_bits(model, {6000, 100, 20}, 3);
  }
}

TEST(Engines, AgreeWhenMoreThan64ColumnsTossCoins) {
  expect_same_bits(basic(33'000, 3, 3), {4, 4, 1}, 1, false);
}

TEST(Engines, AgreeWhenScoresOutgrow32Bits) {
  for (const int strategies : {2, 3}) {
    for (const double bias : {1'073'700.001, 1e9 - 0.25}) {  // in mid-run, and at once
      Model model = basic(101, 8, strategies);
      model.payoff = Payoff::linear;
      model.initial_bias = bias;
      expect_same_bits(model, {1000, 100, 10}, 2);
      model.temperature = 1000;  // whose engine has 32-bit lanes
      expect_same_bits(model, {1000, 100, 10}, 2);
    }
  }
}

TEST(Engines, AgreeWhereRowsAreMadeOnDemand) {
  for (const Space space : {Space::rss, Space::fss}) {
    for (const int memory : {13, 21, 30}) {
      Model model = basic(70, memory, 3);
      model.space = space;
      expect_same_bits(model, {1000, 1500, 1}, 2, false);
    }
  }
}

}  // namespace
}  // namespace mg::test
