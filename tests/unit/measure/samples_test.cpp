// Samples, relaxation and the unbiased H, each against whole recordings.
#include <map>
#include <numeric>

#include "measure/relaxation.hpp"
#include "model/parameters.hpp"
#include "unit/shapes.hpp"

namespace mg::test {
namespace {

/// The rows of a whole recording at these steps.
Samples rows_at(const Recording& whole, const std::vector<std::int64_t>& steps) {
  const auto pick = [&](const std::vector<std::int32_t>& all) {
    const std::int64_t width = std::ssize(all) / std::ssize(whole.attendance);
    std::vector<std::int32_t> rows;
    for (const std::int64_t step : steps)
      rows.insert(rows.end(), all.begin() + step * width, all.begin() + (step + 1) * width);
    return rows;
  };
  return {steps, pick(whole.attendance), pick(whole.history), pick(whole.occupancy),
          pick(whole.occupancy_rank)};
}

void expect_samples_are_recorded_rows(const Model& model, Schedule schedule, int runs,
                                      const std::string& simd) {
  const auto sampled = play_many(model, schedule, runs, false, simd);
  const std::int64_t count = std::exchange(schedule.samples, 0);
  schedule.record_steps = schedule.steps;
  const auto whole = play_many(model, schedule, runs, true);
  for (int run = 0; run < runs; ++run) {
    Samples samples = sampled[run].samples;
    samples.net_crowds.clear();  // a recording has none; they have tests of their own
    ASSERT_EQ(std::ssize(samples.step), count);
    for (std::int64_t i = 0; i < count; ++i) {
      ASSERT_GE(samples.step[i], i * schedule.steps / count);
      ASSERT_LT(samples.step[i], (i + 1) * schedule.steps / count);
    }
    ASSERT_TRUE(samples == rows_at(whole[run].recording, samples.step)) << cell_key(model) << " " << simd;
    ASSERT_EQ(bits_of(sampled[run].measured.row), bits_of(whole[run].measured.row)) << cell_key(model);
  }
}

TEST(Samples, AreRowsOfTheWholeRecordingAndChangeNothing) {
  Shapes shapes;
  std::vector<std::string> engines = available_simd();
  engines.emplace_back("plain");
  for (std::size_t trial = 0; trial < 150; ++trial) {
    Model model = shapes.model(shapes.between(1, trial % 8 == 0 ? 600 : 140),
                               shapes.one_in(2) ? 2 : shapes.between(1, 6));
    if (trial % 7 != 0) model.space = Space::rss;
    if (trial % 4 != 0) shapes.add_variants(model);
    if (trial % 25 == 3) model = evolutionary(31, 3);
    Schedule schedule = shapes.schedule();
    const int steps = static_cast<int>(schedule.steps);
    schedule.samples = shapes.one_in(5) ? steps : shapes.between(1, std::min(steps, 9));
    expect_samples_are_recorded_rows(model, schedule, trial % 10 == 1 ? 19 : 2,
                                     engines[trial % engines.size()]);
  }
}

TEST(Samples, RankScoresOfAnySize) {
  // A lone agent always loses, so the scores grow by a point at every step, here past 2^15.
  expect_samples_are_recorded_rows(basic(1, 2, 1), {32'760, 16, 1, 16}, 4, "auto");
  expect_samples_are_recorded_rows(basic(5, 9, 2), {40'000, 50, 1, 5}, 2, "auto");
  expect_samples_are_recorded_rows(basic(5, 17, 2), {10, 8, 1, 2}, 2, "auto");
}

TEST(Samples, AreUniformWithinEachInterval) {
  constexpr int runs = 3000;
  std::vector<int> hits(10);
  for (const RunResult& run : play_many(basic(3, 1, 2), {0, 10, 1, 2}, runs)) {
    for (const std::int64_t step : run.samples.step) ++hits.at(step);
  }
  for (const int count : hits) EXPECT_NEAR(count, runs * 0.2, 4 * std::sqrt(runs * 0.2 * 0.8));
}

TEST(Relaxation, IsTheVarianceInWindowsOfDoublingLength) {
  EXPECT_EQ(relaxation_edges({100, 900}), (std::vector<std::int64_t>{0, 32, 96, 224, 480, 1000}));
  EXPECT_EQ(relaxation_edges({0, 5}), (std::vector<std::int64_t>{0, 5}));
  for (const Model& model : {basic(101, 4, 2), evolutionary(31, 3)}) {
    const std::vector<std::int32_t> series =
        play_many(model, {0, 1000, 1000}, 1, true)[0].recording.attendance;
    const std::vector<double> variances = play_many(model, {301, 699, 10}, 1, true)[0].recording.relaxation;
    const std::vector<std::int64_t> edges = relaxation_edges({0, 1000});
    ASSERT_EQ(variances.size(), edges.size() - 1);
    for (std::size_t window = 0; window < variances.size(); ++window) {
      const auto some = std::span(series).subspan(edges[window], edges[window + 1] - edges[window]);
      const double error = mean_of(some, [](double attendance) { return attendance; }).error;
      EXPECT_NEAR(variances[window], error * error * static_cast<double>(some.size() - 1), 1e-8);
    }
  }
}

TEST(UnbiasedPredictability, IsTheWeightedProductOverTheHalves) {
  // Summed by the engine, in an array, and in a hash table.
  for (const int memory : {2, 6, 11}) {
    const RunResult run = play_many(basic(21, memory, 2), {50, 301, 301}, 1, true)[0];
    std::map<int, std::array<std::vector<double>, 2>> halves;
    for (int step = 0; step < 301; ++step)
      halves[run.recording.history[step]][step >= 150 ? 1 : 0].push_back(run.recording.attendance[step]);
    double products = 0, weights = 0;
    for (const auto& [history, seen] : halves) {
      if (seen[0].empty() || seen[1].empty()) continue;
      const auto visits = static_cast<double>(seen[0].size() + seen[1].size());
      const double weight = visits / (1 - std::pow(2, 1 - visits));
      products += weight * mean_of(seen[0], std::identity()).value * mean_of(seen[1], std::identity()).value;
      weights += weight;
    }
    EXPECT_NEAR(run.measured["predictability_unbiased"][0], products / weights, 1e-9);
  }
  EXPECT_TRUE(std::isnan(play_many(basic(21, 30, 2), {50, 10}, 1)[0].measured["predictability_unbiased"][0]));
}

}  // namespace
}  // namespace mg::test
