// Recordings against a replay that uses nothing but what they store.
#include <algorithm>
#include <map>
#include <numeric>

#include "unit/support.hpp"

namespace mg::test {
namespace {

int answer_of(const Model& model, std::int64_t strategy, std::int32_t history) {
  const std::int64_t pairs = model.histories();
  const int walsh = std::popcount(static_cast<std::uint64_t>(strategy % pairs & history)) % 2 == 0 ? 1 : -1;
  return strategy < pairs ? walsh : -walsh;
}

/// The strategy at each rank, by the rule of docs/physics/model.md.
std::vector<std::int64_t> rank_by_hand(const Recording& recording, const std::vector<double>& scores) {
  const std::int64_t pairs = std::ssize(scores) / 2;
  const auto partner = [&](std::int64_t strategy) { return (strategy + pairs) % (2 * pairs); };
  std::vector<std::int64_t> ranked;
  for (const std::int64_t leader : recording.tie_order)
    ranked.push_back(scores[leader] >= 0 ? leader : partner(leader));
  std::stable_sort(ranked.begin(), ranked.end(), [&](auto a, auto b) { return scores[a] > scores[b]; });
  for (std::int64_t rank = pairs - 1; rank >= 0; --rank) ranked.push_back(partner(ranked[rank]));
  return ranked;
}

void expect_replay_agrees(const Model& model, int transient, int steps) {
  const Recording recording = play_many(model, {transient, steps, steps}, 1, true)[0].recording;
  std::vector<double> scores = recording.start_scores;
  for (const double score : recording.start_scores) scores.push_back(-score);
  for (int step = 0; step < steps; ++step) {
    SCOPED_TRACE(step);
    const std::vector<int> n_k = occupancy_at(model, recording, step);
    const std::vector<std::int64_t> ranked = rank_by_hand(recording, scores);
    const std::int32_t history = recording.history[step], attendance = recording.attendance[step];

    // Ties leave open which strategy an agent plays, but not its score.
    std::map<double, int> expected, recorded;
    for (int agent = 0; agent < model.agents; ++agent) {
      double best = -1e300;
      for (int slot = 0; slot < model.strategies; ++slot)
        best = std::max(best, scores[recording.strategies[agent * model.strategies + slot]]);
      if (best > model.threshold.value_or(-1e300)) ++expected[best];
    }
    int sum_of_actions = 0;
    for (std::size_t rank = 0; rank < ranked.size(); ++rank) {
      if (n_k[rank] > 0) recorded[scores[ranked[rank]]] += n_k[rank];
      sum_of_actions += n_k[rank] * answer_of(model, ranked[rank], history);
    }
    ASSERT_EQ(recorded, expected);
    ASSERT_EQ(sum_of_actions, attendance);
    ASSERT_TRUE(model.threshold || std::accumulate(n_k.begin(), n_k.end(), 0) == model.agents);
    ASSERT_LE(recording.winner[step] * attendance, 0);
    if (step + 1 < steps && model.history == History::real) {
      ASSERT_EQ(recording.history[step + 1],
                (2 * history + (recording.winner[step] > 0)) % model.histories());
    }

    const int payoff = model.payoff == Payoff::linear ? -attendance : recording.winner[step];
    for (std::int64_t strategy = 0; strategy < std::ssize(scores); ++strategy) {
      scores[strategy] += payoff * answer_of(model, strategy, history);
      if (model.horizon)
        scores[strategy] -=
            recording.expired_payoff[step] * answer_of(model, strategy, recording.expired_history[step]);
    }
  }
}

TEST(Recording, AgreesWithReplayedScoresInBothForms) {
  for (const Model& model :
       {basic(101, 2, 2), basic(100, 5, 3), basic(1, 1, 1), basic(33, 8, 2), basic(300, 8, 4)}) {
    expect_replay_agrees(model, 0, 70);
    expect_replay_agrees(model, 333, 130);
  }
}

TEST(Recording, AgreesWithReplayedScoresInTheVariants) {
  for (const int strategies : {2, 3}) {
    Model model = basic(70, 3, strategies);
    model.initial_bias = 2.5;
    expect_replay_agrees(model, 50, 100);
    model.horizon = 70;
    model.threshold = 1;
    expect_replay_agrees(model, 50, 100);
    model.payoff = Payoff::linear;
    model.history = History::random;
    expect_replay_agrees(model, 50, 100);
  }
}

TEST(Recording, StartsFromTheScoresThatTheTransientEarned) {
  const Model model = basic(31, 4, 2);
  const Recording whole = play_many(model, {0, 500, 500}, 1, true)[0].recording;
  std::vector<double> scores(model.histories());
  for (int step = 0; step < 499; ++step) {
    for (std::int64_t strategy = 0; strategy < model.histories(); ++strategy)
      scores[strategy] += whole.winner[step] * answer_of(model, strategy, whole.history[step]);
  }
  EXPECT_EQ(play_many(model, {499, 1, 1}, 1, true)[0].recording.start_scores, scores);
}

TEST(Recording, IsSparseOnlyAboveTheDocumentedSize) {
  EXPECT_EQ(occupancy_columns(basic(101, 7, 2)), 256);
  EXPECT_EQ(occupancy_columns(basic(101, 8, 2)), 101);
  EXPECT_EQ(occupancy_columns(basic(256, 8, 2)), 512);
  EXPECT_EQ(occupancy_columns(basic(255, 8, 2)), 255);
}

TEST(Recording, NeverChangesTheGame) {
  Model thermal = basic(80, 4, 3);
  thermal.theta = 0.2;
  for (const Model& model : {basic(101, 3, 2), basic(50, 9, 4), thermal, evolutionary(40, 3)}) {
    EXPECT_EQ(bits_of(play_many(model, {100, 300, 77}, 3, true)[2].measured),
              bits_of(play_many(model, {100, 300, 77}, 3, false)[2].measured));
  }
}

TEST(Recording, GivesTheMeasurementsByTheirDefinitions) {
  const int steps = 400;
  const RunResult result = play_many(basic(40, 3, 2), {50, steps, steps}, 1, true)[0];
  const std::vector<std::int32_t>& series = result.recording.attendance;
  const auto variance = [&](int first, int count) {
    const Mean mean = mean_of(std::span(series).subspan(first, count), [](int a) { return a; });
    return mean.error * mean.error * (count - 1);
  };
  std::map<int, std::vector<int>> by_history;
  double predictability = 0, wins = 0;
  for (int step = 0; step < steps; ++step) {
    by_history[result.recording.history[step]].push_back(series[step]);
    wins += (40.0 - std::abs(series[step])) / 2;
  }
  for (const auto& [history, seen] : by_history)
    predictability += std::pow(std::accumulate(seen.begin(), seen.end(), 0.0), 2) /
                      static_cast<double>(seen.size()) / steps;

  const Measurements& measured = result.measured;
  EXPECT_NEAR(measured.mean_attendance, std::accumulate(series.begin(), series.end(), 0.0) / steps, 1e-12);
  EXPECT_NEAR(measured.variance, variance(0, steps), 1e-9);
  EXPECT_NEAR(measured.variance_first_half, variance(0, steps / 2), 1e-9);
  EXPECT_NEAR(measured.variance_second_half, variance(steps / 2, steps / 2), 1e-9);
  EXPECT_NEAR(measured.sigma1, std::sqrt(variance(0, steps)) / 2, 1e-9);
  EXPECT_NEAR(measured.predictability, predictability, 1e-9);
  EXPECT_NEAR(measured.success_rate, wins / steps / 40, 1e-12);
  EXPECT_EQ(measured.active_fraction, 1);
}

}  // namespace
}  // namespace mg::test
