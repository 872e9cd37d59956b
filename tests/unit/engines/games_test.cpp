// The games of docs/reference/games.md, in limits where the answer is known, and against their rules step by
// step.
#include <map>
#include <numeric>

#include "model/disorder.hpp"
#include "model/network.hpp"
#include "model/parameters.hpp"
#include "unit/support.hpp"

namespace mg::test {
namespace {

using Values = std::initializer_list<std::pair<std::string_view, double>>;

Model varied(Model model, Values settings) {
  for (const auto& [name, value] : settings) model.set(name, value);
  return model;
}

LinkList all_pairs(int agents) {
  LinkList links;
  for (int first = 0; first < agents; ++first) {
    for (int second = 0; second < first; ++second) links.insert(links.end(), {first, second});
  }
  return links;
}

constexpr Schedule short_run{100, 200, 200};

TEST(Games, ThatAreOffGiveTheSeedsAndBitsOfTheBasicGame) {
  for (const double payoff : {0, 1}) {
    const Model plain = varied(basic(101, 4, 2), {{"payoff", payoff}});
    const Model off = varied(plain, {{"resource", 50},
                                     {"link_probability", 0},
                                     {"sharing", 1},
                                     {"impact", 0},
                                     {"majority_fraction", 0},
                                     {"producers", 0},
                                     {"cost", 0}});
    for (const std::string simd : {"auto", "plain"})
      EXPECT_TRUE(are_identical(play_many(off, short_run, 1, true, simd)[0],
                                play_many(plain, short_run, 1, true)[0]));
  }
  const Model random = varied(basic(101, 4, 2), {{"space", 1}, {"history", 1}});
  EXPECT_TRUE(are_identical(play_many(varied(random, {{"histories", 16}}), short_run, 1, true)[0],
                            play_many(random, short_run, 1, true)[0]));
}

TEST(Games, OnACompleteGraphAreThoseOfCertainLinks) {
  for (const double sharing : {0, 1}) {
    Model given = varied(basic(21, 3, 2), {{"sharing", sharing}});
    const RunResult certain = play_run(varied(given, {{"link_probability", 1}}), short_run, {5, true});
    given.network = network_of(all_pairs(21));
    EXPECT_TRUE(are_identical(play_run(given, short_run, {5, true}), certain));
    EXPECT_TRUE(std::isnan(certain.measured.frozen));
  }
}

// Ties on a network have draws of their own, so this limit holds in the mean.
TEST(Games, OnAGraphThatHasNoLinksAreTheBasicGame) {
  const Model plain = varied(basic(51, 2, 3), {{"disorder_seed", 3}});
  const Mean expected = mean_of(play_many(plain, {200, 1000, 1}, 64), &Measurements::sigma1);
  for (const double sharing : {0, 1}) {
    const Model model = varied(plain, {{"link_probability", 1e-12}, {"sharing", sharing}});
    const Mean played = mean_of(play_many(model, {200, 1000, 1}, 64), &Measurements::sigma1);
    EXPECT_NEAR(played.value, expected.value, 4.5 * std::hypot(played.error, expected.error));
  }
}

TEST(Games, WithAmpleResourceAreWonByAllWhoCanChooseIt) {
  const auto runs = play_many(varied(basic(1001, 3, 2), {{"resource", 900}, {"space", 1}}), short_run, 16);
  const Mean success = mean_of(runs, &Measurements::success_rate);
  EXPECT_NEAR(success.value, 0.75, 4.5 * success.error);
  EXPECT_EQ(mean_of(runs, &Measurements::sigma1).value, 0);
}

TEST(Games, OfProducersAloneFollowTheirFirstStrategies) {
  for (const int strategies : {2, 3}) {
    const Model model =
        varied(basic(31, 4, strategies), {{"producers", 31}, {"threshold", 1e6}, {"theta", 0.5}});
    const Recording run = play_run(model, short_run, {3, true}).recording;
    for (std::size_t t = 0; t < run.history.size(); ++t) {
      int attendance = 0;
      for (std::size_t held = 0; held < run.strategies.size(); held += strategies)
        attendance += rss_answer(run.strategies[held], 4, run.history[t]);
      ASSERT_EQ(run.attendance[t], attendance);
    }
  }
}

// One strategy each leaves nothing to chance but the coin at A = 0, so the rules can be followed literally.
TEST(Games, ScoreAndSitOutAsTheirRulesSay) {
  const Model start =
      varied(basic(40, 3, 1), {{"threshold", -1.5}, {"producers", 7}, {"majority_fraction", 0.25}});
  for (const Model& model : {varied(start, {{"cost", -0.125}, {"resource", 12}}),
                             varied(start, {{"cost", 0.5}, {"payoff", 1}, {"resource", 9}, {"horizon", 11}}),
                             varied(start, {{"payoff", 1}, {"impact", 0.75}, {"horizon", 6}}),
                             varied(start, {{"payoff", 2}, {"horizon", 5}, {"resource", 15}})}) {
    const Recording run = play_run(model, {0, 200, 200}, {11, true}).recording;
    std::vector<std::vector<double>> gains(model.agents);
    std::vector<int> wins(model.agents);
    for (int t = 0; t < 200; ++t) {
      const auto answer = [&](int i, int at) { return rss_answer(run.strategies[i], 3, run.history[at]); };
      std::vector<int> actions(model.agents);
      for (int i = 0; i < model.agents; ++i) {
        const auto counted = std::min<std::int64_t>(t, model.horizon.value_or(t));
        const double score = std::accumulate(gains[i].end() - counted, gains[i].end(), 0.0);
        if (i < 7 || score > -1.5 + model.cost * t) actions[i] = answer(i, t);
      }
      const int attendance = std::accumulate(actions.begin(), actions.end(), 0);
      const auto ones = static_cast<int>(std::ranges::count(actions, 1));
      const int excess = model.resource ? 2 * (ones - *model.resource) - 1 : attendance;
      ASSERT_EQ(run.attendance[t], attendance) << cell_key(model) << " at " << t;
      ASSERT_LE(run.winner[t] * excess, 0);
      for (int i = 0; i < model.agents; ++i) {
        const int a = answer(i, t);
        const std::array<double, 3> by_payoff = {1.0 * a * run.winner[t],
                                                 -a * (excess - model.impact * (actions[i] - a)),
                                                 t == 0 ? 0.0 : attendance * answer(i, t - 1)};
        gains[i].push_back((i < 30 ? 1 : -1) * by_payoff.at(static_cast<std::size_t>(model.payoff)));
        wins[i] += actions[i] == run.winner[t];
      }
    }
    for (int i = 0; i < model.agents; ++i) EXPECT_EQ(run.agent_success[i], wins[i] / 200.0);
  }
}

TEST(Games, DrawAnyNumberOfHistoriesUniformly) {
  const Model model = varied(basic(5, 6, 2), {{"space", 1}, {"history", 1}, {"histories", 5}});
  std::map<int, int> visits;
  for (const int history : play_run(model, {0, 20'000, 20'000}, {1, true}).recording.history)
    ++visits[history];
  EXPECT_EQ(visits.size(), 5);
  for (int history = 0; history < 5; ++history) EXPECT_NEAR(visits[history], 4000, 4.5 * std::sqrt(3200));
}

TEST(Networks, LinkEveryPairWithTheSameChance) {
  for (const double p : {0.02, 0.6}) {
    const Model model = varied(basic(7, 1, 1), {{"link_probability", p}});
    constexpr int graphs = 4000;
    std::map<std::pair<int, int>, int> seen;
    for (int graph = 0; graph < graphs; ++graph) {
      const LinkList links = random_links(model, open_stream(graph, Stream::links));
      ASSERT_EQ(links, *network_of(links));
      for (std::size_t at = 0; at < links.size(); at += 2) ++seen[{links[at], links[at + 1]}];
    }
    EXPECT_EQ(seen.size(), 21);
    for (const auto& [pair, count] : seen)
      EXPECT_NEAR(count, graphs * p, 4.5 * std::sqrt(graphs * p * (1 - p)));
  }
  const Model large = varied(basic(100'000, 1, 1), {{"link_probability", 4e-5}});
  EXPECT_NEAR(Disorder(large, 1).links().size() / 2.0, 2e5, 4.5 * std::sqrt(2e5));
}

TEST(Networks, StayFixedWhenOmegaDoes) {
  const Model drawn = varied(basic(50, 2, 2), {{"link_probability", 0.1}}),
              fixed = varied(drawn, {{"disorder_seed", 4}});
  EXPECT_NE(Disorder(drawn, 1).links(), Disorder(drawn, 2).links());
  EXPECT_EQ(Disorder(fixed, 1).links(), Disorder(fixed, 2).links());
}

// At the first step all strategies tie. Of the three copies in the middle agent's neighbourhood, two are
// alike.
TEST(Networks, BreakTiesUniformlyOverTheHeldCopies) {
  Model model = basic(3, 1, 1);
  model.omega = std::make_shared<const OmegaTable>(OmegaTable{0, 0, 2});  // +1, +1 and -1 for any history
  model.network = network_of({0, 1, 1, 2});
  for (const double sharing : {0, 1}) {
    const Mean a = mean_of(play_many(varied(model, {{"sharing", sharing}}), {0, 1, 1}, 3000),
                           &Measurements::mean_attendance);
    EXPECT_NEAR(a.value, 1 + 1.0 / 3 + 0, 4.5 * a.error);
  }
}

// Of the members of a neighbourhood each is as likely as any other to be its best predictor.
TEST(Networks, LeaveTheKnownShareOfAgentsFollowingThemselves) {
  const auto runs =
      play_many(varied(basic(101, 1, 2), {{"link_probability", 0.03}, {"sharing", 1}}), {50, 1, 1}, 40, true);
  const Mean share = mean_of(runs, [](const RunResult& run) {
    int own = 0;
    for (int agent = 0; agent < 101; ++agent) own += run.recording.followed[agent] == agent;
    return own / 101.0;
  });
  EXPECT_NEAR(share.value, (1 - std::pow(0.97, 101)) / 3.03, 4.5 * share.error);
}

TEST(Games, ThatHaveNoMeaningAreRefusedWithTheReason) {
  const auto refusal = [](Values settings) {
    return refusal_of([&] { validate(varied(basic(101, 6, 2), settings), Schedule{}, false); });
  };
  EXPECT_TRUE(says(refusal({{"resource", 101}}), "must be below N"));
  EXPECT_TRUE(says(refusal({{"producers", 102}}), "more than the 101 agents"));
  EXPECT_TRUE(says(refusal({{"cost", 0.1}}), "needs --threshold"));
  EXPECT_TRUE(says(refusal({{"cost", 0.0001}, {"threshold", 0}}), "three decimals"));
  EXPECT_TRUE(says(refusal({{"impact", 0.5}, {"payoff", 2}}), "needs --payoff linear"));
  EXPECT_TRUE(says(refusal({{"impact", 0.1234}, {"payoff", 1}}), "three decimals"));
  EXPECT_TRUE(says(refusal({{"histories", 37}, {"history", 1}}), "needs --space fss"));
  EXPECT_TRUE(says(refusal({{"histories", 37}, {"space", 1}}), "needs --history random"));
  EXPECT_TRUE(says(refusal({{"N", 1e5}, {"link_probability", 0.5}}), "the limit is"));
  const Model dear = varied(basic(101, 6, 2), {{"threshold", 0}, {"cost", 999'999.999}});
  EXPECT_TRUE(says(refusal_of([&] { validate(dear, {0, 100'000'000'000, 1}, false); }), "overflow"));
  Model looped;
  looped.network = network_of({3, 3});
  EXPECT_TRUE(says(refusal_of([&] { validate(looped); }), "the link 3 3"));
}

}  // namespace
}  // namespace mg::test
