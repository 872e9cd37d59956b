#include <gtest/gtest.h>

#include <array>
#include <cmath>
#include <map>
#include <set>

#include "mg/population.hpp"
#include "unit/support.hpp"

namespace mg {
namespace {

Generator some_draws() { return {0x243f6a8885a308d3, 0x13198a2e03707344}; }

TEST(ScoreTable, ChoosesUniformlyAmongTheBestAndIndependentlyForEachAgent) {
  const std::vector<std::vector<double>> cases = {{0, 0},    {1, 2},           {2, 1},          {3},
                                                  {1, 1, 1}, {5, -1, 5, 4, 5}, {-2, -1, -3, -1}};
  constexpr int agents = 70, trials = 4000;
  Generator draws = some_draws();
  for (const std::vector<double>& scores : cases) {
    const int slots = static_cast<int>(scores.size());
    ScoreTable table(agents, slots);
    for (int slot = 0; slot < slots; ++slot) std::ranges::fill(table.of_slot(slot), scores[slot]);
    std::vector<double> chosen(slots);
    double same_as_neighbour = 0;
    for (int trial = 0; trial < trials; ++trial) {
      const std::span<const int> best = table.best_slots(draws);
      for (const int slot : best) chosen.at(slot) += 1.0 / (agents * trials);
      for (int i = 1; i < agents; ++i)
        same_as_neighbour += best[i] == best[i - 1] ? 1.0 / ((agents - 1) * trials) : 0;
    }
    const double highest = std::ranges::max(scores),
                 share = 1 / static_cast<double>(std::ranges::count(scores, highest));
    const double tolerance = 5 * 0.5 / std::sqrt(agents * trials);
    for (int slot = 0; slot < slots; ++slot) {
      EXPECT_NEAR(chosen[slot], scores[slot] == highest ? share : 0, scores[slot] == highest ? tolerance : 0);
    }
    EXPECT_NEAR(same_as_neighbour, share, tolerance);
  }
}

TEST(StrategyTable, DrawsEveryAnswerEquallyOften) {
  Generator draws = some_draws();
  for (const int options : {0, 2, 3, 7}) {
    const StrategyTable table({50, 3, 200, options}, draws);
    std::map<int, double> shares;
    for (std::uint32_t history = 0; history < 200; ++history) {
      for (int slot = 0; slot < 3; ++slot) {
        for (const std::int8_t answer : table.answers(slot, history)) shares[answer] += 1.0 / 30'000;
      }
    }
    ASSERT_EQ(shares.size(), std::max(options, 2));
    EXPECT_EQ(shares.begin()->first, options == 0 ? -1 : 0);
    for (const auto& [answer, share] : shares)
      EXPECT_NEAR(share, 1.0 / std::max(options, 2), 5 * 0.5 / std::sqrt(30'000));
  }
}

TEST(StrategyTable, ReducedStrategiesAreEqualOppositeOrUncorrelated) {
  Generator draws = some_draws();
  const StrategyTable table({200, 1, 8, 0, Space::rss}, draws);
  std::set<int> overlaps;
  std::set<std::array<int, 8>> strategies;
  for (int agent = 0; agent < 200; ++agent) {
    std::array<int, 8> answers{};
    int overlap = 0;
    for (std::uint32_t history = 0; history < 8; ++history) {
      answers[history] = table.answer(agent, 0, history);
      overlap += answers[history] * table.answer(0, 0, history);
    }
    overlaps.insert(overlap);
    strategies.insert(answers);
  }
  EXPECT_EQ(overlaps, (std::set{-8, 0, 8}));
  EXPECT_EQ(strategies.size(), 16);
}

TEST(StrategyTable, IsPartOfACheckpointOnlyOnceItHasChanged) {
  Generator draws = some_draws(), again = some_draws();
  StrategyTable table({10, 2, 64}, draws), restored({10, 2, 64}, again);
  EXPECT_EQ(Snapshot::save(table).size(), 1);
  table.copy(3, 4);
  table.redraw(3, 1, draws);
  Snapshot::restore(restored, Snapshot::save(table));
  int redrawn = 0;
  for (std::uint32_t history = 0; history < 64; ++history) {
    EXPECT_EQ(restored.answer(4, 0, history), table.answer(3, 0, history));
    EXPECT_EQ(restored.answer(3, 1, history), table.answer(3, 1, history));
    redrawn += int{table.answer(3, 1, history) != table.answer(4, 1, history)};
  }
  EXPECT_GT(redrawn, 0);
}

TEST(StrategyTable, RefusesAnImpossibleShape) {
  Generator draws = some_draws();
  const auto refusal = [&](GroupShape shape) {
    return test::refusal_of([&] { StrategyTable(shape, draws); });
  };
  EXPECT_TRUE(test::says(refusal({5, 0, 4}), "s of at least 1"));
  EXPECT_TRUE(test::says(refusal({5, 2, 4, 128}), "127 options"));
  EXPECT_TRUE(test::says(refusal({5, 2, 6, 0, Space::rss}), "the full space"));
}

TEST(Moments, LoseNothingToALargeOffset) {
  Moments moments;
  EXPECT_TRUE(std::isnan(moments.mean()) && std::isnan(moments.variance()));
  for (const double value : {1, 2, 3, 6}) moments.add(1e12 + value);
  EXPECT_EQ(moments.mean(), 1e12 + 3);
  EXPECT_EQ(moments.variance(), 3.5);
}

}  // namespace
}  // namespace mg
