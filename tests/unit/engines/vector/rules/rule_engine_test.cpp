// Own games on the vector engines against the plain engine, bit for bit, on every instruction set of this
// CPU.
#include <gtest/gtest.h>

#include <algorithm>
#include <cmath>

#include "engines/catalog.hpp"
#include "mg/own_game.hpp"
#include "model/parameters.hpp"
#include "unit/shapes.hpp"

namespace mg::test::rule_engine {
namespace {

/// The hooks that draw share one generator, so any change in the order of the calls changes the results.
class Drawing : public Rule {
 public:
  Drawing(const Model& model, Generator& draws) : histories_(model.shared_histories()), draws_(draws) {}

 protected:
  bool one_in(std::uint32_t count) const { return draws_.below(count) == 0; }

  std::uint32_t histories_;
  Generator& draws_;
};

class SetsOutcome : public Drawing {
 public:
  using Drawing::Drawing;

  int winner(int attendance, int usual) override { return one_in(5) ? attendance % 2 : usual; }
  std::uint32_t next_history(Step /*step*/, std::uint32_t usual) override {
    return one_in(3) ? draws_.below(histories_) : usual;
  }
};

class SetsActions final : public SetsOutcome {
 public:
  using SetsOutcome::SetsOutcome;

 private:
  int action(int agent, std::uint32_t history, int usual) override {
    return one_in(7) ? static_cast<int>((agent + history) % 3) - 1 : usual;
  }
};

/// It returns -0 where the usual sum is 0, and can tell the two apart.
struct Discounts : virtual Rule {
  double rescore(double score, double payoff) const override {
    return score == -payoff ? -0.0 : std::copysign(0.25, score) + 0.9 * score + payoff;
  }
};

struct AddsNoise : Drawing {
  using Drawing::Drawing;

  double rescore(double score, double payoff) const override { return score + payoff + int{one_in(4)}; }
};

struct PaysHolders : Rule {
  double rescore_held(const HeldStrategy& held, Step step, double score, double payoff) override {
    return score + payoff * (1 + held.agent % 3) +
           (held.answer == held.action ? 0.5 * held.slot : step.winner()) + int{std::signbit(payoff)};
  }
};

struct Shortlists : Drawing {
  using Drawing::Drawing;

  void shortlist(int /*agent*/, std::span<const double> scores, std::vector<int>& slots) override {
    ASSERT_TRUE(std::ranges::is_sorted(slots));
    if (one_in(9) || scores.back() < -30) slots.clear();
    if (one_in(4)) slots.push_back(static_cast<int>(draws_.below(scores.size())));
    if (one_in(4)) std::ranges::reverse(slots);
    if (slots.size() > 2 && one_in(2)) slots[1] = slots[0];
    if (one_in(20)) slots = std::vector<int>(3, 0);
  }
};

/// Uses all of Agents.
class ChangesAgents : public Drawing {
 public:
  using Drawing::Drawing;

  void start_run(Agents& agents) override {
    constant_ = agents.answer(0, 0, agents.history());
    agents.set_score(0, 0, 2.5);
    if (one_in(2)) agents.redraw_strategy(agents.size() - 1, 0);
  }

  void after_step(Step step, Agents& agents) override {
    const int one = static_cast<int>(draws_.below(agents.size())), other = agents.size() - 1 - one;
    const int slot = static_cast<int>(draws_.below(agents.strategies()));
    seen_ += agents.action(one) * step.winner() + 3 * agents.slot_played(other) + agents.best_score(one) +
             constant_ * agents.answer(one, slot, agents.history());
    if (one_in(3)) agents.set_score(one, slot, agents.score(other, 0));
    if (one_in(3)) agents.redraw_strategy(one, slot);
    if (one_in(5) && agents.strategy(one, 0).memory == agents.strategy(other, 0).memory)
      agents.copy_strategies(one, other);
  }

  void snapshot(Snapshot& state) override { state(seen_); }
  void report(std::span<double> values) const override { values[0] = seen_; }

 private:
  int constant_ = 0;
  double seen_ = 0;
};

struct UsesEveryHook : ChangesAgents {
  using ChangesAgents::ChangesAgents;

  void shortlist(int /*agent*/, std::span<const double> /*scores*/, std::vector<int>& slots) override {
    if (one_in(6)) slots = {0};
  }
  int action(int /*agent*/, std::uint32_t /*history*/, int usual) override {
    return one_in(9) ? -usual : usual;
  }
  int winner(int /*attendance*/, int usual) override { return one_in(9) ? 0 : usual; }
  double rescore_held(const HeldStrategy& held, Step /*step*/, double score, double payoff) override {
    return one_in(3) ? score + held.answer * held.action : score + payoff;
  }
  std::uint32_t next_history(Step /*step*/, std::uint32_t usual) override { return one_in(9) ? 0 : usual; }
};

class ChoiceDigest : public Observer {
 public:
  static constexpr Watch watches = Watch::choices;
  static std::vector<RunColumn> columns(const Model& /*model*/) { return {{"choice_digest", ""}}; }

  ChoiceDigest(const Model& model, const Schedule& /*schedule*/) : agents_(model.agents) {}

  void observe(const Block& block) override {
    for (int step = 0; step < block.size; ++step) {
      for (int agent = 0; agent < agents_; agent += 3)
        digest_ = 31 * digest_ + block.slot_played(step, agent);
    }
  }
  void snapshot(Snapshot& state) override { state(digest_); }
  void report(const Totals& /*totals*/, std::span<double> values) const override { values[0] = digest_; }

 private:
  int agents_;
  std::uint32_t digest_ = 0;
};

Model with_rule(Model model, RuleFactory rule, bool k_ranks = false) {
  model.own_game = model_of({.name = "trial",
                             .rule = std::move(rule),
                             .k_ranks = k_ranks,
                             .observables = {observable_of<ChoiceDigest>()},
                             .reported = {{"seen", ""}}})
                       .own_game;
  return model;
}

RunState checkpoint_after(const Model& model, const Schedule& schedule, int blocks, const std::string& simd) {
  RunState saved;
  play_run(
      model, schedule, {7, true},
      {simd, [&] { return blocks-- == 0; }, [&](std::size_t, RunState state) { saved = std::move(state); }});
  return saved;
}

/// Also resumes each engine from the other's checkpoint.
void expect_plain_bits(const Model& model, const Schedule& schedule, int blocks) {
  const RunResult expected = play_run(model, schedule, {7, true}, {"plain", {}});
  const RunState from_plain = checkpoint_after(model, schedule, blocks, "plain");
  for (const std::string& simd : available_simd()) {
    SCOPED_TRACE(simd + " " + cell_key(model));
    ASSERT_TRUE(are_identical(play_run(model, schedule, {7, true}, {simd, {}}), expected));
    ASSERT_TRUE(are_identical(play_run(model, schedule, {7, true, &from_plain}, {simd, {}}), expected));
    const RunState saved = checkpoint_after(model, schedule, blocks, simd);
    if (engine_for(model).kind == EngineKind::rule) {
      ASSERT_TRUE(saved.bytes == from_plain.bytes);
    } else {
      ASSERT_TRUE(are_identical(play_run(model, schedule, {7, true, &saved}, {"plain", {}}), expected));
    }
  }
}

/// Returns in how many of the trials a vector engine played.
int compare_on_random_models(const RuleFactory& rule, int trials, bool k_ranks = false) {
  Shapes shapes;
  int on_vector_engines = 0;
  for (int trial = 0; trial < trials; ++trial) {
    const int agents = trial % 10 == 9 ? shapes.between(250, 330) : shapes.between(1, 110);
    Model model = shapes.model(agents, trial % 13 == 12 ? 9 : 1 + trial % 5);
    if (k_ranks) model.memory = 1 + model.memory % 8;
    if (trial % 4 >= 2) shapes.add_variants(model);
    if (trial % 2 == 1) shapes.add_games(model, 5);
    model = with_rule(model, rule, k_ranks);
    Schedule schedule = shapes.schedule();
    schedule.samples = schedule.steps % 3;
    const int blocks = shapes.between(1, 4);
    if (engine_for(model).kind == EngineKind::plain) continue;
    ++on_vector_engines;
    expect_plain_bits(model, schedule, blocks);
  }
  return on_vector_engines;
}

TEST(RuleEngine, AgreesOnWinnersAndHistories) {
  EXPECT_GT(compare_on_random_models(rule_of<SetsOutcome>(), 60, true), 50);
}
TEST(RuleEngine, AgreesOnActions) { EXPECT_GT(compare_on_random_models(rule_of<SetsActions>(), 40), 30); }
TEST(RuleEngine, AgreesOnShortlists) { EXPECT_GT(compare_on_random_models(rule_of<Shortlists>(), 40), 30); }
TEST(RuleEngine, AgreesOnChangedAgents) {
  EXPECT_GT(compare_on_random_models(rule_of<ChangesAgents>(), 60), 50);
}
TEST(RuleEngine, AgreesOnAllHooksAtOnce) {
  EXPECT_GT(compare_on_random_models(rule_of<UsesEveryHook>(), 40), 30);
}

TEST(RuleEngine, AgreesOnScores) {
  EXPECT_GT(compare_on_random_models(rule_of<Discounts>(), 40), 30);
  EXPECT_GT(compare_on_random_models(rule_of<AddsNoise>(), 20), 15);
  EXPECT_GT(compare_on_random_models(rule_of<PaysHolders>(), 60), 50);
}

TEST(RuleEngine, AgreesOnARuleFromAHandwrittenFactory) {
  const auto factory = [](const Model& model, Generator& draws) {
    return std::make_unique<AddsNoise>(model, draws);
  };
  EXPECT_GT(compare_on_random_models(factory, 20), 15);
}

// The majority agents' scores drift apart without end, far past what a byte holds.
TEST(RuleEngine, AgreesWhenScoresLagFarBehind) {
  for (const int strategies : {2, 5}) {
    Model model = basic(9, 3, strategies);
    model.majority_fraction = 0.4;
    expect_plain_bits(with_rule(model, rule_of<SetsOutcome>()), {6000, 300, 20}, 70);
  }
}

TEST(RuleEngine, LeavesGamesThatOnlyObserveToTheBuiltInEngines) {
  struct Unchanged : Rule {};
  for (const RuleFactory& rule : {RuleFactory(), rule_of<Rule>(), rule_of<Unchanged>()})
    EXPECT_EQ(engine_for(with_rule({}, rule)).kind, engine_for(Model{}).kind);
  EXPECT_GT(compare_on_random_models({}, 80, true), 55);
}

TEST(RuleEngine, RefusesWhatThePlainEngineRefuses) {
  struct NoSuchSlot : Rule {
    void shortlist(int agent, std::span<const double> /*scores*/, std::vector<int>& slots) override {
      if (agent == 70) slots = {0, -3};
    }
  };
  struct NoSuchAction : Rule {
    int action(int agent, std::uint32_t /*history*/, int usual) override { return agent == 70 ? -2 : usual; }
  };
  struct NoSuchScore : Rule {
    double rescore_held(const HeldStrategy& held, Step /*step*/, double score, double /*payoff*/) override {
      return held.agent == 70 && held.slot == 1 ? -HUGE_VAL : score;
    }
  };
  for (const RuleFactory& rule : {rule_of<NoSuchSlot>(), rule_of<NoSuchAction>(), rule_of<NoSuchScore>()}) {
    for (const int strategies : {2, 5}) {
      const auto refusal = [&](const std::string& simd) {
        return refusal_of([&] {
          play_run(with_rule(basic(71, 3, strategies), rule), {0, 1, 1}, {}, {simd, {}});
        });
      };
      EXPECT_TRUE(says(refusal("plain"), "must give"));
      for (const std::string& simd : available_simd()) EXPECT_EQ(refusal(simd), refusal("plain"));
    }
  }
}

}  // namespace
}  // namespace mg::test::rule_engine
