// The theories of docs/physics/theory.md, each against a value that is found another way.
#include <algorithm>
#include <array>
#include <numbers>

#include "mg/theory.hpp"
#include "model/random/streams.hpp"
#include "unit/support.hpp"

namespace mg::test {
namespace {

TEST(NetworkForms, AreThePapersWithoutLinksAndHaveOneCrowdWithAll) {
  for (const theory::Shape shape : {theory::Shape{101, 1, 2}, {1, 4, 1}, {50, 7, 3}, {101, 24, 2}}) {
    const double delta = theory::sigma1_delta_f(shape), flat = theory::sigma1_flat_f(shape);
    EXPECT_NEAR(theory::network::sigma1_delta_f(shape, 0), delta, 1e-8 * (delta + 1e-6));
    EXPECT_NEAR(theory::network::sigma1_flat_f(shape, 0), flat, 1e-8 * (flat + 1e-6));
    EXPECT_NEAR(theory::network::n_flat(shape, 0, 2), theory::n_flat(shape, 2), 1e-9);
  }
  EXPECT_NEAR(theory::network::sigma1_delta_f({101, 1, 2}, 1), 101 / 2.0, 1e-9);
  EXPECT_LT(theory::network::n_flat({101, 1, 2}, 1, 4), 1e-100);
  EXPECT_NEAR(theory::network::sigma1_delta_f({101, 1, 2}, 0.02), 38.81, 0.005);
  EXPECT_THROW(theory::network::sigma1_flat_f({101, 1, 2}, 1.5), InputError);
}

TEST(NetworkForms, CountTheBestStrategiesOfRandomNeighbourhoods) {
  Generator draws = open_stream(1, Stream::links);
  constexpr int trials = 20'000, agents = 11;
  std::array<double, 8> counts{};
  for (int trial = 0; trial < trials; ++trial) {
    std::uint32_t best = 7;
    for (int member = 0; member < agents; ++member) {
      if (member == 0 || draws.uniform() < 0.2) best = std::min({best, draws.bits(3), draws.bits(3)});
    }
    ++counts[best];
  }
  for (int rank = 1; rank <= 8; ++rank) {
    const double expected = trials * theory::network::n_flat({agents, 2, 2}, 0.2, rank) / agents;
    EXPECT_NEAR(counts[rank - 1], expected, 4.5 * std::sqrt(expected));
  }
}

TEST(Solutions, AreTheKnownOneForTwoStrategiesWithoutImpact) {
  for (const double alpha : {0.34, 1.0, 7.0, 1e4}) {
    const theory::Replica known = theory::replica(alpha).value();
    for (const auto& solved :
         {theory::solution_for_strategies(alpha, 2), theory::solution_with_impact(alpha, 0)}) {
      EXPECT_NEAR(solved.value().h_over_n, known.h_over_n, 1e-5);
      EXPECT_NEAR(solved.value().sigma2_over_n, known.sigma2_over_n, 1e-5);
      EXPECT_NEAR(solved.value().frozen.value(), known.frozen, 1e-5);
    }
  }
}

TEST(Solutions, EndAtTheirTransitions) {
  for (const auto& [strategies, alpha] :
       {std::pair(2, 0.337), {3, 0.824}, {4, 1.325}, {6, 2.321}, {8, 3.322}}) {
    EXPECT_FALSE(theory::solution_for_strategies(alpha - 0.004, strategies)) << strategies;
    EXPECT_TRUE(theory::solution_for_strategies(alpha + 0.004, strategies)) << strategies;
  }
  const double most_impact = std::pow(1 - std::sqrt(0.3374 / 2), 2);
  EXPECT_TRUE(theory::solution_with_impact(2, most_impact - 1e-3));
  EXPECT_FALSE(theory::solution_with_impact(2, most_impact + 1e-3));
  EXPECT_FALSE(theory::solution_with_impact(0.3, 0));
  EXPECT_TRUE(theory::solution_with_producers(4.14, 1, 0));
  EXPECT_FALSE(theory::solution_with_producers(4.15, 1, 0));
  EXPECT_TRUE(theory::solution_with_producers(40, 1, 0.01));
  EXPECT_FALSE(theory::solution_with_producers(1, 0, 0.1));
}

// G follows from the solution's own σ² and H. Projections that are drawn at that G must give it back.
TEST(Solutions, ForManyStrategiesAgreeWithDrawnProjections) {
  constexpr int strategies = 40, trials = 4000;
  constexpr double alpha = 30;
  const theory::Solution solved = theory::solution_for_strategies(alpha, strategies).value();
  const double g = 1 + solved.h_over_n - solved.sigma2_over_n;
  Generator draws = open_stream(2, Stream::links);
  std::vector<std::pair<double, double>> drawn;  // Σπ² and k
  for (std::vector<double> x(strategies); drawn.size() < trials;) {
    for (double& each : x)
      each = std::sqrt(-2 * g / alpha * std::log(1 - draws.uniform())) *
             std::cos(2 * std::numbers::pi * draws.uniform());
    std::ranges::sort(x, std::greater());
    double sum = 0, squares = 0;
    int k = 0;
    while (k < strategies && sum - k * x[k] < 1) sum += x[k++];
    for (int i = 0; i < k; ++i) squares += std::pow(x[i] - (sum - 1) / k, 2);
    drawn.emplace_back(squares, k);
  }
  const Mean squares = mean_of(drawn, [](auto each) { return each.first; }),
             played = mean_of(drawn, [](auto each) { return each.second; });
  EXPECT_NEAR(squares.value, g, 4.5 * squares.error);
  EXPECT_NEAR(played.value, 1 + alpha * (1 - std::sqrt(solved.h_over_n / g)), 4.5 * played.error);
}

TEST(Solutions, ForProducersAloneAreCoinTosses) {
  const theory::Solution alone = theory::solution_with_producers(0, 2, 0.1).value();
  EXPECT_NEAR(alone.h_over_n, 1, 1e-12);
  EXPECT_NEAR(alone.sigma2_over_n, 1, 1e-12);
  EXPECT_NEAR(theory::solution_with_producers(3, 1, 100).value().active_fraction.value(), 0.25, 1e-12);
  EXPECT_NEAR(theory::solution_with_producers(3, 1, -100).value().active_fraction.value(), 1, 1e-12);
}

}  // namespace
}  // namespace mg::test
