#include "analysis/reduce/crowds.hpp"

#include <algorithm>
#include <numeric>

#include "mg/theory.hpp"
#include "unit/support.hpp"

namespace mg::test {
namespace {

using Matrix = std::vector<std::vector<double>>;

/// Tries every order of the strategies, and keeps those in which occupancy never rises.
Matrix f_by_brute_force(const std::vector<int>& n_k) {
  const std::size_t ranks = n_k.size();
  Matrix f(ranks, std::vector<double>(ranks));
  std::vector<std::size_t> order(ranks);
  std::iota(order.begin(), order.end(), 0);
  double orders = 0;
  do {
    if (!std::is_sorted(order.begin(), order.end(), [&](auto a, auto b) { return n_k[a] > n_k[b]; }))
      continue;
    ++orders;
    for (std::size_t q = 0; q < ranks; ++q)
      ++f[q][std::ranges::find(order, ranks - 1 - order[q]) - order.begin()];
  } while (std::next_permutation(order.begin(), order.end()));
  for (auto& row : f) {
    for (double& entry : row) entry /= orders;
  }
  return f;
}

TEST(Crowds, MatchABruteForceAverageOverTieOrders) {
  for (const Model& model : {basic(2, 2, 2), basic(5, 2, 2), basic(12, 2, 3), basic(101, 2, 2),
                             basic(3, 1, 2), basic(101, 1, 2), basic(1001, 2, 2)}) {
    const int steps = 6, ranks = 2 << model.memory;
    const Recording recording = play_many(model, {20, steps, steps}, 1, true)[0].recording;
    CrowdReducer reducer(model, ranks);
    reducer.add(recording.occupancy, recording.occupancy_rank);
    const CrowdAverages& reduced = reducer.finish_run();

    Matrix f(ranks, std::vector<double>(ranks));
    std::vector<double> n_q(ranks);
    double crowd_variance = 0, partner_variance = 0;
    for (int step = 0; step < steps; ++step) {
      std::vector<int> n = occupancy_at(model, recording, step);
      const Matrix now = f_by_brute_force(n);
      for (int k = 0; k < ranks / 2; ++k) crowd_variance += std::pow(n[k] - n[ranks - 1 - k], 2) / 4 / steps;
      std::ranges::sort(n, std::greater());
      for (int q = 0; q < ranks; ++q) {
        n_q[q] += 1.0 * n[q] / steps;
        for (int other = 0; other < ranks; ++other) f[q][other] += now[q][other] / steps;
      }
    }
    std::vector<int> granular = theory::n_granular({model.agents, model.memory, model.strategies});
    granular.resize(ranks);
    const std::int64_t width = distinct_ranks(model);
    const auto kept = [&](std::int64_t rank) { return std::min(rank, width - 1); };
    for (int q = 0; q < ranks; ++q) {
      EXPECT_NEAR(reduced.n_q[kept(q)], n_q[q], 1e-12);
      for (int other = 0; other < ranks; ++other) {
        if (other == q) continue;
        EXPECT_NEAR(reduced.f[kept(q) * width + kept(other)], f[q][other], 1e-12) << q << " " << other;
        partner_variance += std::pow(granular[q] - granular[other], 2) * f[q][other] / 8;
      }
    }
    EXPECT_NEAR(reduced.crowd_variance, crowd_variance, 1e-9);
    EXPECT_NEAR(reduced.partner_variance, partner_variance, 1e-9);
  }
}

TEST(Crowds, AreTheSameFromTheSparseAndTheDenseForm) {
  const Model model = basic(40, 8, 2);
  const Recording recording = play_many(model, {100, 30, 30}, 1, true)[0].recording;
  CrowdReducer sparse(model, 1), dense(basic(256, 8, 2), 1);
  sparse.add(recording.occupancy, recording.occupancy_rank);
  for (int step = 0; step < 30; ++step) dense.add(occupancy_at(model, recording, step), {});
  CrowdAverages one = sparse.finish_run(), other = dense.finish_run();
  EXPECT_EQ(one.crowd_variance, other.crowd_variance);
  std::ranges::sort(one.n_k);
  EXPECT_TRUE(!one.n_k.empty() && one.n_k == other.n_k);
  for (int rank = 1; rank <= 40; ++rank) EXPECT_NEAR(one.f[rank], other.f[rank], 1e-12);
}

TEST(Crowds, Eq13IsTheMeanSquareAttendanceUnderRandomHistory) {
  for (const int memory : {2, 5, 8}) {
    Model model = basic(101, memory, 2);
    model.history = History::random;
    CrowdReducer reducer(model, 1);
    std::vector<double> ratios;
    for (const RunResult& run : play_many(model, {2000, 1000, 1000}, 64, true)) {
      reducer.add(run.recording.occupancy, run.recording.occupancy_rank);
      const double squares = run.measured.variance + std::pow(run.measured.mean_attendance, 2);
      ratios.push_back(squares / 4 / reducer.finish_run().crowd_variance);
    }
    const Mean ratio = mean_of(ratios, std::identity());
    EXPECT_NEAR(ratio.value, 1, 4 * ratio.error);
    EXPECT_LT(ratio.error, 0.01);
  }
}

}  // namespace
}  // namespace mg::test
