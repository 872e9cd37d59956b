// Each way of ranking and counting, on each instruction set, against a plain sort.
#include <algorithm>

#include "measure/occupancy/occupancy_counter.hpp"
#include "model/disorder.hpp"
#include "model/words.hpp"
#include "unit/support.hpp"

namespace mg::test {
namespace {

using Scores = std::vector<std::int64_t>;

/// Random choices of one run's agents, some of whom sit out.
class SyntheticSteps {
 public:
  static constexpr int steps = 3;

  explicit SyntheticSteps(const Model& model) : model_(model), choices_(steps * slots_ * words_) {
    for (std::size_t step = 0; step < steps; ++step) {
      for (int agent = 0; agent < model.agents; ++agent) {
        const std::size_t slot = draws_.up_to(slots_);
        if (slot == slots_) continue;
        choices_[(step * slots_ + slot) * words_ + agent / 64] |= std::uint64_t{1} << agent % 64;
        played_[step].push_back(disorder_.strategies()[agent * slots_ + slot]);
      }
    }
  }

  Trace trace() const { return {.choices = choices_.data(), .choice_words = words_}; }
  const OccupancyTables& run() const { return run_; }

  /// A score for each pair. They reach both ends of the range, and many are tied.
  Scores numbers_up_to(std::int64_t largest) {
    Scores numbers = {largest, -largest};
    while (std::ssize(numbers) < model_.histories()) {
      const auto drawn = static_cast<std::int64_t>(draws_.next() % (2 * largest + 1)) - largest;
      numbers.push_back(draws_.bits(2) == 0 ? -numbers[draws_.up_to(numbers.size() - 1)] : drawn);
    }
    return numbers;
  }

  void pay(Scores& scores, std::uint32_t history, std::int64_t payoff) const {
    for (int pair = 0; pair < std::ssize(scores); ++pair)
      scores[pair] += payoff * rss_answer(pair, model_.memory, history);
  }

  /// The expected occupancy, by the rule of docs/physics/model.md.
  std::vector<int> n_k(const Scores& scores, int step) const {
    const std::int64_t pairs = std::ssize(scores);
    const auto score_of = [&](std::int64_t strategy) {
      return scores[strategy % pairs] * (strategy < pairs ? 1 : -1);
    };
    std::vector<std::int32_t> upper = run_.ties.tie_winners();
    for (std::int32_t& strategy : upper) strategy ^= score_of(strategy) < 0 ? pairs : 0;
    std::stable_sort(upper.begin(), upper.end(), [&](auto a, auto b) { return score_of(a) > score_of(b); });
    std::vector<int> players(2 * pairs), by_rank(2 * pairs);
    for (const std::int32_t strategy : played_[step]) ++players[strategy];
    for (std::int64_t rank = 0; rank < pairs; ++rank) {
      by_rank[rank] = players[upper[rank]];
      by_rank[2 * pairs - 1 - rank] = players[upper[rank] ^ pairs];
    }
    return by_rank;
  }

 private:
  const Model& model_;
  const std::size_t slots_ = model_.strategies, words_ = words_of(model_);
  Generator draws_ = open_stream(1, Stream::history);
  Disorder disorder_{model_, 1};
  OccupancyTables run_{model_, disorder_.strategies(), 1};
  std::vector<std::uint64_t> choices_;
  std::array<std::vector<std::int32_t>, steps> played_;
};

/// Calls check(model, steps, counter, largest) around each size at which a score needs a wider type.
template <class Check>
void for_each_case(Check check) {
  for (const Model& model : {basic(101, 1, 2), basic(130, 3, 3), basic(5, 4, 1), basic(101, 6, 2),
                             basic(101, 7, 8), basic(600, 9, 2), basic(101, 8, 2), basic(70, 11, 3)}) {
    SyntheticSteps steps(model);
    for (const std::string& simd : available_simd()) {
      const auto counter = make_occupancy_counter(model, simd);
      for (const int bits : {0, 2, 9, 15, 25, 31, 60}) {
        for (const std::int64_t largest : {(std::int64_t{1} << bits) - 1, std::int64_t{1} << bits}) {
          SCOPED_TRACE(testing::Message() << simd << ", m = " << model.memory << ", up to " << largest);
          check(model, steps, *counter, largest);
        }
      }
    }
  }
}

TEST(Occupancy, MatchesAPlainSort) {
  for_each_case(
      [](const Model& model, SyntheticSteps& steps, OccupancyCounter& counter, std::int64_t largest) {
        for (const int factor : {1, 2}) {  // in the basic game all scores have one parity
          Scores scores = steps.numbers_up_to(largest);
          for (std::int64_t& score : scores) score = score * factor + factor - 1;
          Recording rows;
          counter.count(steps.run(), scores, steps.trace(), 1, OccupancyRows(rows));
          EXPECT_EQ(occupancy_at(model, rows, 0), steps.n_k(scores, 1));
          EXPECT_TRUE(std::is_sorted(rows.occupancy_rank.begin(), std::ranges::find(rows.occupancy_rank, 0)));
        }
      });
}

TEST(Occupancy, FollowsScoresThatOutgrowTheirTypeWithinABlock) {
  for_each_case(
      [](const Model& model, SyntheticSteps& steps, OccupancyCounter& counter, std::int64_t largest) {
        const auto last_history = static_cast<std::uint32_t>(model.histories() - 1);
        const std::vector<ScoreUpdate> updates = {
            {0, 0, 1}, {1, last_history, 3}, {1, 1, -1}, {2, last_history / 3, 2}};
        Scores scores = steps.numbers_up_to(largest), expected = scores;
        Recording rows;
        counter.count_block(steps.run(), scores, updates, steps.trace(), SyntheticSteps::steps,
                            OccupancyRows(rows));
        for (int step = 0; step < SyntheticSteps::steps; ++step) {
          EXPECT_EQ(occupancy_at(model, rows, step), steps.n_k(expected, step));
          for (const ScoreUpdate& update : updates)
            steps.pay(expected, update.history, update.step == step ? update.payoff : 0);
        }
        EXPECT_EQ(scores, expected);
      });
}

TEST(Occupancy, ComesFromTheNetWinsOfEachHistory) {
  for_each_case(
      [](const Model& model, SyntheticSteps& steps, OccupancyCounter& counter, std::int64_t largest) {
        if (largest > INT32_MAX) return;
        std::vector<std::int32_t> net_wins(model.histories());
        net_wins.front() = static_cast<std::int32_t>(largest / 3);
        net_wins.back() = static_cast<std::int32_t>(largest / 3 - largest);
        Scores scores(net_wins.size());
        for (const std::size_t history : {std::size_t{0}, net_wins.size() - 1})
          steps.pay(scores, history, net_wins[history]);
        Recording rows;
        counter.count_by_net_wins(steps.run(), net_wins, steps.trace(), 2, OccupancyRows(rows));
        EXPECT_EQ(occupancy_at(model, rows, 0), steps.n_k(scores, 2));
      });
}

}  // namespace
}  // namespace mg::test
