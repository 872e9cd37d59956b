// Own games against built-in games that they can imitate, and against their own traces.
#include "mg/own_game.hpp"

#include <numeric>
#include <set>

#include "play/footprint.hpp"
#include "unit/shapes.hpp"

namespace mg::test {
namespace {

template <class SomeRule>
OwnGame game_of(bool k_ranks = false) {
  return {.name = "trial", .parameters = {{"x", "", 1}}, .rule = rule_of<SomeRule>(), .k_ranks = k_ranks};
}

Model with_game(Model model, OwnGame game, double x = 1) {
  const Model own = model_of(std::move(game));
  model.own_game = own.own_game;
  model.own_values = own.own_values;
  model.set("x", x);
  return model;
}

/// It overrides a hook, so it is not left to the built-in engines.
struct Unchanged : Rule {
  double rescore(double score, double payoff) const override { return score + payoff; }
};

struct Discounted : Rule {
  explicit Discounted(const Model& model) : discount(model.value_of("x")) {}
  double rescore(double score, double payoff) const override { return discount * score + payoff; }
  double discount;
};

// A seed gives the same streams in any game, so an own rule that equals a built-in one gives its very bits.
TEST(OwnGames, ThatChangeNothingGiveTheBitsOfEveryVariant) {
  Shapes shapes;
  for (int trial = 0; trial < 90; ++trial) {
    Model model = shapes.model(shapes.between(1, 100), shapes.between(1, 4));
    if (trial % 3 != 0) shapes.add_variants(model);
    if (trial % 3 != 1) shapes.add_games(model, 3);
    Schedule schedule = shapes.schedule();
    schedule.samples = schedule.steps % 4;
    EXPECT_TRUE(are_identical(play_run(with_game(model, game_of<Unchanged>(true)), schedule, {7, true}),
                              play_run(model, schedule, {7, true})))
        << trial;
  }
}

TEST(OwnGames, ThatChangeNothingKeepTiesInFractionsOfAPoint) {
  for (const double impact : {0.001, 0.1, 0.3}) {
    Model model = basic(41, 2, 3);
    model.payoff = Payoff::linear;
    model.impact = impact;
    const Model own = with_game(model, game_of<Unchanged>(true));
    const Schedule schedule{0, 300, 300};
    EXPECT_TRUE(are_identical(play_run(own, schedule, {7, true}), play_run(model, schedule, {7, true})))
        << impact;
  }
}

TEST(OwnGames, ThatForgetAtOnceGiveTheBitsOfAHorizonOfOne) {
  Model horizon = basic(41, 3, 3);
  horizon.horizon = 1;
  RunResult expected = play_run(horizon, {50, 200, 200, 9}, {7, true});
  expected.recording.expired_history.clear();
  expected.recording.expired_payoff.clear();
  const Model own = with_game(basic(41, 3, 3), game_of<Discounted>(true), 0);
  EXPECT_TRUE(are_identical(play_run(own, {50, 200, 200, 9}, {7, true}), expected));
}

TEST(OwnGames, RankScoresThatAreNotWhole) {
  const Model model = with_game(basic(31, 3, 2), game_of<Discounted>(true), 0.9);
  const Recording run = play_run(model, {0, 300, 300}, {7, true}).recording;
  const auto answer = [](int strategy, int history) {
    return (std::popcount(static_cast<unsigned>(strategy % 8 & history)) + strategy / 8) % 2 == 0 ? 1 : -1;
  };
  std::vector<double> scores(16);
  for (int step = 0; step < 300; ++step) {
    std::vector<double> by_rank = scores, best, recorded;
    std::ranges::sort(by_rank, std::greater());
    for (int agent = 0; agent < 31; ++agent)
      best.push_back(std::max(scores[run.strategies[2 * agent]], scores[run.strategies[2 * agent + 1]]));
    std::ranges::sort(best, std::greater());
    for (int rank = 0; rank < 16; ++rank)
      recorded.insert(recorded.end(), run.occupancy[16 * step + rank], by_rank[rank]);
    ASSERT_EQ(recorded, best) << step;
    for (int strategy = 0; strategy < 16; ++strategy)
      scores[strategy] = 0.9 * scores[strategy] + run.winner[step] * answer(strategy, run.history[step]);
  }
}

/// Uses every part of a rule: some sit out or rebel by chance, the majority wins, and the history is its own.
class Unruly : public Rule {
 public:
  Unruly(const Model& model, Generator& draws)
      : draws_(draws), wealth_(model.agents), rebel_(draws.up_to(9)) {}

  void shortlist(int /*agent*/, std::span<const double> /*scores*/, std::vector<int>& slots) override {
    if (draws_.uniform() < 0.25) slots.clear();
  }
  int action(int agent, std::uint32_t /*history*/, int usual) override {
    return agent == rebel_ ? -usual : usual;
  }
  int winner(int /*attendance*/, int usual) override { return -usual; }
  double rescore_held(const Holding& held, Step step, double score, double payoff) override {
    if (held.slot == 0) wealth_[held.agent] += held.action == step.winner();
    return score + payoff / (1 + held.agent);
  }
  std::uint32_t next_history(Step step, std::uint32_t /*usual*/) override { return (step.history() + 1) % 8; }
  void snapshot(Snapshot& state) override { state(wealth_); }
  void start_measuring() override { std::ranges::fill(wealth_, 0); }
  void report(std::span<double> values) const override {
    values[0] = std::reduce(wealth_.begin(), wealth_.end());
  }

 private:
  Generator& draws_;
  std::vector<int> wealth_;
  int rebel_;
};

class SlotsPlayed : public Observer {
 public:
  static constexpr Watch watches = Watch::choices;
  static std::vector<RunColumn> columns(const Model& /*model*/) { return {{"slots_played", "", 3}}; }

  void observe(const Block& block) override {
    for (int step = 0; step < block.size; ++step) {
      for (int agent = 0; agent < 70; ++agent) ++counts_[1 + block.slot_played(step, agent)];
    }
  }
  void snapshot(Snapshot& state) override { state(counts_); }
  void report(const Totals& /*totals*/, std::span<double> values) const override {
    std::ranges::copy(counts_, values.begin());
  }

 private:
  std::array<int, 3> counts_{};
};

Model unruly(bool observed = true) {
  OwnGame game = game_of<Unruly>();
  game.reported = {{"wins", ""}};
  if (observed) game.observables = {observable_of<SlotsPlayed>()};
  return with_game(basic(70, 3, 2), game);
}

TEST(OwnGames, CanChangeEachPartOfAStep) {
  constexpr int steps = 500;
  const RunResult run = play_run(unruly(), {100, steps, steps}, {7, true});
  for (int step = 1; step < steps; ++step) {
    ASSERT_GE(run.recording.winner[step] * run.recording.attendance[step], 0);
    ASSERT_EQ(run.recording.history[step], (run.recording.history[step - 1] + 1) % 8);
  }
  const Measurements& measured = run.measured;
  EXPECT_NEAR(measured.active_fraction, 0.75, 4 * std::sqrt(0.25 * 0.75 / (70 * steps)));
  EXPECT_DOUBLE_EQ(measured.success_rate, measured["wins"][0] / (70 * steps));
  EXPECT_DOUBLE_EQ(measured.active_fraction, 1 - measured["slots_played"][0] / (70 * steps));
  EXPECT_TRUE(measured["no_such_column"].empty());
  EXPECT_TRUE(run.recording.occupancy.empty());
  EXPECT_FALSE(needs_plain_engine(unruly()));
  EXPECT_FALSE(unruly().is_basic());
}

RunState state_after_blocks(const Model& model, const Schedule& schedule, int blocks) {
  RunState saved;
  play_run(model, schedule, {7, true},
           {"auto", [&] { return blocks-- == 0; },
            [&](std::size_t, RunState state) { saved = std::move(state); }});
  return saved;
}

TEST(OwnGames, ResumeFromAnyCheckpoint) {
  const Schedule schedule{100, 300, 200};
  Model discounted = with_game(basic(31, 3, 2), game_of<Discounted>(true), 0.9);
  discounted.initial_bias = 0.125;
  for (const Model& model : {unruly(), discounted}) {
    for (int blocks = 1; blocks < 8; ++blocks) {
      const RunState saved = state_after_blocks(model, schedule, blocks);
      ASSERT_GT(saved.step, 0);
      EXPECT_TRUE(
          are_identical(play_run(model, schedule, {7, true, &saved}), play_run(model, schedule, {7, true})));
    }
  }
}

TEST(OwnGames, GiveNaNForAnObserverAddedAfterTheCheckpoint) {
  const Schedule schedule{100, 300, 200};
  const Measurements whole = play_run(unruly(), schedule, {7, true}).measured;
  const RunState early = state_after_blocks(unruly(false), schedule, 1),
                 late = state_after_blocks(unruly(false), schedule, 4);
  EXPECT_EQ(play_run(unruly(), schedule, {7, true, &early}).measured["slots_played"][1],
            whole["slots_played"][1]);
  const Measurements missed = play_run(unruly(), schedule, {7, true, &late}).measured;
  EXPECT_TRUE(std::isnan(missed["slots_played"][1]));
  EXPECT_EQ(missed.predictability, whole.predictability);
}

TEST(OwnGames, HaveSeedsOfTheirOwn) {
  OwnGame renamed = game_of<Unchanged>(), revised = renamed;
  renamed.name = "other";
  revised.version = 2;
  std::set<std::uint64_t> seeds = {run_seed(1, Model{}, 0),
                                   run_seed(1, with_game({}, game_of<Unchanged>(), 2), 0)};
  for (const OwnGame& game : {game_of<Unchanged>(), renamed, revised})
    seeds.insert(run_seed(1, with_game({}, game), 0));
  EXPECT_EQ(seeds.size(), 5);
}

TEST(OwnGames, TakeTheOlderOrThePlainNamesOfAParametersSettings) {
  const auto model_with = [](const OwnParameter& x) {
    return model_of({.name = "trial", .parameters = {x}});
  };
  for (Model model :
       {model_with({.name = "x", .help = "", .fallback = 2, .lowest = 1, .highest = 3, .whole = true}),
        model_with(
            {.name = "x", .help = "", .default_value = 2, .minimum = 1, .maximum = 3, .integer = true})}) {
    EXPECT_EQ(model.value_of("x"), 2);
    EXPECT_TRUE(says(refusal_of([&] { model.set("x", 2.5); }), "whole number"));
    for (const auto& [value, fault] : {std::pair(0, "too small"), {4, "too large"}}) {
      model.set("x", value);
      EXPECT_TRUE(says(refusal_of([&] { validate(model); }), fault));
    }
  }
  EXPECT_TRUE(
      says(refusal_of([&] { model_with({.name = "x", .help = "", .fallback = 2, .default_value = 3}); }),
           "sets both"));
}

TEST(OwnGames, AreRefusedWithTheReason) {
  struct Lopsided : Rule {
    double rescore(double score, double payoff) const override { return std::max(0.0, score + payoff); }
  };
  struct Exploding : Rule {
    double rescore(double score, double payoff) const override { return 1e200 * score + payoff; }
  };
  struct Astray : Rule {
    void shortlist(int /*agent*/, std::span<const double> /*scores*/, std::vector<int>& slots) override {
      slots = {2};
    }
  };
  const auto refusal = [](const OwnGame& game) {
    return refusal_of([&] { play_run(with_game(basic(11, 3, 2), game), {10, 10, 10}, {1, true}); });
  };
  EXPECT_TRUE(says(refusal(game_of<Lopsided>(true)), "set k_ranks to false"));
  EXPECT_EQ(refusal(game_of<Lopsided>(false)), "");
  EXPECT_TRUE(says(refusal(game_of<Exploding>()), "a finite score"));
  EXPECT_TRUE(says(refusal(game_of<Astray>()), "shortlist() gave 2"));
  EXPECT_TRUE(says(refusal(game_of<Unruly>(true)), "k_ranks"));

  const auto changed = [&](auto change) {
    OwnGame game = game_of<Unchanged>();
    change(game);
    return refusal(game);
  };
  EXPECT_TRUE(says(changed([](OwnGame& game) { game.name = "my game"; }), "cannot name a game"));
  EXPECT_TRUE(
      says(changed([](OwnGame& game) { game.rule = [](const Model&, Generator&) { return nullptr; }; }),
           "returned no rule"));
  EXPECT_TRUE(says(changed([](OwnGame& game) {
                     game.parameters.push_back({"memory", ""});
                   }),
                   "memory already"));
  EXPECT_TRUE(says(changed([](OwnGame& game) {
                     game.parameters.push_back({"y", "", 2, 0, 1});
                   }),
                   "too large"));
  EXPECT_TRUE(says(changed([](OwnGame& game) {
                     game.reported = {{"sigma1", ""}};
                   }),
                   "sigma1 exists already"));
  EXPECT_TRUE(says(changed([](OwnGame& game) { game.reported = {{"a/b", ""}}; }), "cannot name a column"));
}

}  // namespace
}  // namespace mg::test
