#include "analysis/statistics/estimate.hpp"

#include "analysis/output/summary.hpp"
#include "model/random/streams.hpp"
#include "unit/support.hpp"

namespace mg::test {
namespace {

// With x uniform on (0, 1) and y = x + another such number: <x> = 1/2, and <y> / <x> = 2.
TEST(ErrorBars, CoverTheTruth68PerCentOfTheTime) {
  Generator draws = open_stream(68, Stream::run_seed);
  const auto uniform = [&] { return draws.bits(32) * 0x1p-32; };
  constexpr int trials = 2000;
  for (const int runs : {100, 700}) {  // the jackknife leaves out single runs, and groups
    double means_cover = 0, ratios_cover = 0;
    for (int trial = 0; trial < trials; ++trial) {
      RunningMeans means;
      Jackknife<2> jackknife;
      for (int run = 0; run < runs; ++run) {
        const double x = uniform();
        means.add(std::array{x});
        jackknife.add({x, x + uniform()});
      }
      const Estimate ratio = jackknife.estimate([](const auto& mean, double) { return mean[1] / mean[0]; });
      means_cover += std::abs(means[0].value - 0.5) < means[0].error;
      ratios_cover += std::abs(ratio.value - 2) < ratio.error;
    }
    const double tolerance = 3.5 * std::sqrt(0.6827 * 0.3173 / trials);
    EXPECT_NEAR(means_cover / trials, 0.6827, tolerance);
    EXPECT_NEAR(ratios_cover / trials, 0.6827, tolerance);
  }
}

TEST(ErrorBars, AreEmptyForOneRun) {
  RunningMeans means;
  Jackknife<1> jackknife;
  means.add(std::array{3.0});
  jackknife.add({3});
  const Estimate square = jackknife.estimate([](const auto& mean, double) { return mean[0] * mean[0]; });
  EXPECT_EQ(means[0].value, 3);
  EXPECT_EQ(square.value, 9);
  EXPECT_TRUE(std::isnan(means[0].error) && std::isnan(square.error));
}

TEST(ErrorBars, GiveStudentsPValue) {
  EXPECT_NEAR(p_value({2.262, 1}, 10), 0.05, 1e-4);
  EXPECT_EQ(p_value({5, not_applicable}, 1), 1);
  EXPECT_EQ(p_value({5, 1e-15}, 2), 1);
}

TEST(ErrorBars, ArePrintedInTheLastDigits) {
  EXPECT_EQ(estimate_text({11.4987, 0.132}), "11.50(13)");
  EXPECT_EQ(estimate_text({0.5, 0.0999}), "0.50(10)");
  EXPECT_EQ(estimate_text({}), "-");
}

}  // namespace
}  // namespace mg::test
