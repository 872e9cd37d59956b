#include "analysis/statistics/minimum.hpp"

#include "model/random/streams.hpp"
#include "unit/support.hpp"

namespace mg::test {
namespace {

using Indices = std::vector<std::size_t>;

Indices lowest_of(const std::vector<double>& heights, double error, std::int64_t runs = 100) {
  std::vector<CurvePoint> curve;
  curve.reserve(heights.size());
  for (const double height : heights) curve.push_back({{height, error}, runs});
  return minimum_points(curve);
}

TEST(Minimum, NeedsAClearRiseOnBothSides) {
  EXPECT_EQ(lowest_of({5, 3, 2, 4}, 0.1), (Indices{2}));
  EXPECT_EQ(lowest_of({5, 2.1, 2, 4}, 0.1), (Indices{1, 2}));
  EXPECT_EQ(lowest_of({5, 3, 2, 2.1}, 0.1), Indices{});
  EXPECT_EQ(lowest_of({2.1, 5, 2, 4}, 0.1), Indices{});
  EXPECT_EQ(lowest_of({5, 4, 3, 2}, 0.1), Indices{});
  EXPECT_EQ(lowest_of({5, 3, 2, 4}, 1), Indices{});
  EXPECT_EQ(lowest_of({5, 3, 2, 4}, 0.1, 2), Indices{});
  EXPECT_EQ(lowest_of({5, 3, 2, 4}, not_applicable, 1), Indices{});
}

TEST(Minimum, IsHardlyEverFoundInAFlatCurve) {
  Generator draws = open_stream(1, Stream::run_seed);
  for (const int runs : {2, 4, 32}) {
    int found = 0;
    for (int trial = 0; trial < 1000; ++trial) {
      std::vector<CurvePoint> curve;
      for (int point = 0; point < 12; ++point) {
        std::vector<double> values(runs);
        for (double& value : values) value = draws.bits(32) * 0x1p-32;
        const Mean mean = mean_of(values, std::identity());
        curve.push_back({{mean.value, mean.error}, runs});
      }
      found += !minimum_points(curve).empty();
    }
    EXPECT_LE(found, 2) << runs;
  }
}

}  // namespace
}  // namespace mg::test
