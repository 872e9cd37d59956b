#include <fstream>
#include <numeric>
#include <sstream>

#include "mg/theory.hpp"
#include "unit/support.hpp"

namespace mg::test {
namespace {

TEST(ClosedForms, MatchTheReferenceTable) {
  std::ifstream table(MG_TESTS_DIR "/reference/theory.csv");
  std::string line;
  std::getline(table, line);
  int rows = 0;
  for (; std::getline(table, line); ++rows) {
    std::istringstream fields(line);
    std::vector<double> row;
    for (std::string field; std::getline(fields, field, ',');)
      row.push_back(field.empty() ? -1 : std::stod(field));
    const theory::Shape shape{static_cast<int>(row[0]), static_cast<int>(row[1]), static_cast<int>(row[2])};
    const std::vector<double> forms = {
        theory::sigma1_coin(shape), theory::sigma1_delta_f(shape), theory::sigma1_flat_f(shape),
        theory::sigma1_high_m(shape).value_or(-1), theory::sigma1_analytic(shape)};
    for (std::size_t form = 0; form < forms.size(); ++form)
      EXPECT_NEAR(forms[form] / row.at(3 + form), 1, 1e-7) << line;
  }
  EXPECT_EQ(rows, 36);
}

TEST(ClosedForms, ReduceToEq27And31WithTwoStrategies) {
  for (int memory = 1; memory <= 30; ++memory) {
    const double granularity = std::sqrt(1 - std::pow(2, -2 * (memory + 1)));
    const theory::Shape shape{1'000'000, memory, 2};
    EXPECT_NEAR(
        theory::sigma1_delta_f(shape) / (1e6 / (std::sqrt(3) * std::pow(2, memory / 2.0 + 1)) * granularity),
        1, 1e-9);
    EXPECT_NEAR(
        theory::sigma1_flat_f(shape) / (1e6 / (std::sqrt(3) * std::pow(2, (memory + 3) / 2.0)) * granularity),
        1, 1e-9);
  }
}

TEST(ClosedForms, EqualTheirSumsWhereTheyAreIntegrals) {
  for (const int strategies : {3, 8, 100}) {
    const theory::Shape shape{1001, 16, strategies};
    const int ranks = 2 << 16;
    double mirrored = 0, spread = 0;
    for (int rank = 1; rank <= ranks; ++rank) {
      const double n = theory::n_flat(shape, rank);
      mirrored += std::pow(n - theory::n_flat(shape, ranks + 1 - rank), 2) / 8;
      spread += std::pow(n - 1001.0 / ranks, 2) / 4;
    }
    EXPECT_NEAR(theory::sigma1_delta_f(shape) / std::sqrt(mirrored), 1, 1e-8);
    EXPECT_NEAR(theory::sigma1_flat_f(shape) / std::sqrt(spread), 1, 1e-8);
  }
}

TEST(ClosedForms, PlaceEveryAgentInWholeCrowds) {
  EXPECT_EQ(theory::n_granular({101, 2, 2}), (std::vector{24, 21, 17, 14, 11, 8, 5, 1}));
  for (const theory::Shape shape : {theory::Shape{1, 1, 1}, {101, 6, 8}, {9, 1, 1}, {1'000'000, 30, 2}}) {
    const std::vector<int> crowds = theory::n_granular(shape);
    EXPECT_EQ(std::accumulate(crowds.begin(), crowds.end(), 0), shape.agents);
    EXPECT_TRUE(std::ranges::is_sorted(crowds, std::greater()) && crowds.back() > 0);
  }
  EXPECT_NEAR(theory::sigma1_analytic({1'000'000, 30, 2}), 500, 0.5);
}

TEST(Replica, HasItsKnownValuesAndEndsAtTheTransition) {
  const theory::Replica solution = theory::replica(1).value();
  EXPECT_NEAR(solution.q, 0.6046, 5e-5);
  EXPECT_NEAR(solution.h_over_n, 0.1482, 5e-5);
  EXPECT_NEAR(solution.sigma2_over_n, 0.3459, 5e-5);
  EXPECT_FALSE(theory::replica(0.3373));
  EXPECT_NEAR(theory::replica(0.3375).value().h_over_n, 0, 1e-6);
  EXPECT_NEAR(theory::replica(1e9).value().sigma2_over_n, 1, 1e-3);
}

}  // namespace
}  // namespace mg::test
