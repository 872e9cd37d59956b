// What Rule::start_run() and Rule::after_step() can read and change, against games whose outcome is known.
#include <functional>

#include "mg/own_game.hpp"
#include "unit/support.hpp"

namespace mg::test::engine_agents {
namespace {

/// A rule whose two hooks are given as functions.
struct Hooks {
  std::function<void(Agents&)> start_run = [](Agents& /*agents*/) {};
  std::function<void(Step, Agents&)> after_step = [](Step /*step*/, Agents& /*agents*/) {};
};

RunResult play_with(Model model, const Hooks& hooks, const std::string& simd, bool k_ranks = false) {
  struct Forwarding : Rule {
    explicit Forwarding(const Hooks& given) : hooks(given) {}
    void start_run(Agents& agents) override { hooks.start_run(agents); }
    void after_step(Step step, Agents& agents) override { hooks.after_step(step, agents); }
    const Hooks& hooks;
  };
  const auto make = [&](const Model& /*model*/, Generator& /*draws*/) {
    return std::make_unique<Forwarding>(hooks);
  };
  model.own_game = model_of({.name = "trial", .rule = make, .k_ranks = k_ranks}).own_game;
  return play_run(model, {20, 100, 100}, {7, true}, {simd, {}});
}

class RuleAgents : public testing::TestWithParam<std::string> {};
INSTANTIATE_TEST_SUITE_P(OnBothEngines, RuleAgents, testing::Values("plain", "auto"));

TEST_P(RuleAgents, ShowWhatEachAgentDidAndEarned) {
  Model model = basic(70, 3, 3);
  model.initial_bias = 0.25;
  model.threshold = 0;
  std::vector<double> scores;
  std::int64_t steps = 0;
  const auto start = [&](Agents& agents) {
    EXPECT_EQ(agents.steps_played(), 0);
    EXPECT_EQ(agents.slot_played(69), -1);
    for (int held = 0; held < 210; ++held) scores.push_back(agents.score(held / 3, held % 3));
    EXPECT_EQ(std::abs(scores.back()), 0.25);
  };
  const auto after = [&](Step step, Agents& agents) {
    ASSERT_EQ(agents.steps_played(), ++steps);
    ASSERT_EQ(agents.history(), (2 * step.history() + (step.winner() > 0)) % 8);
    int attendance = 0;
    for (int agent = 0; agent < 70; ++agent) {
      const int played = agents.slot_played(agent);
      attendance += agents.action(agent);
      ASSERT_EQ(agents.action(agent), played < 0 ? 0 : agents.answer(agent, played, step.history()));
      for (int slot = 0; slot < 3; ++slot) {
        scores[3 * agent + slot] += step.winner() * agents.answer(agent, slot, step.history());
        ASSERT_EQ(agents.score(agent, slot), scores[3 * agent + slot]);
      }
    }
    ASSERT_EQ(attendance, step.attendance());
  };
  EXPECT_TRUE(are_identical(play_with(model, {start, after}, GetParam(), true),
                            play_run(model, {20, 100, 100}, {7, true})));
  EXPECT_EQ(steps, 120);
}

TEST_P(RuleAgents, GivenStrategiesPlayLikeAnOmegaTable) {
  Model given = basic(70, 3, 2);
  OmegaTable omega(140);
  for (int held = 0; held < 140; ++held) omega[held] = held * held % 13;
  given.omega = std::make_shared<const OmegaTable>(omega);
  const auto start = [&](Agents& agents) {
    for (int held = 0; held < 140; ++held)
      agents.set_strategy(held / 2, held % 2, {static_cast<std::uint64_t>(omega[held]), 3});
  };
  EXPECT_EQ(play_with(basic(70, 3, 2), {start}, GetParam()).recording.attendance,
            play_run(given, {20, 100, 100}, {7, true}).recording.attendance);
}

TEST_P(RuleAgents, WithALeadThatNeverEndsPlayLikeProducers) {
  Model producers = basic(70, 3, 2);
  producers.producers = 70;
  const auto start = [](Agents& agents) {
    for (int agent = 0; agent < agents.size(); ++agent) agents.set_score(agent, 0, 1000);
  };
  EXPECT_EQ(play_with(basic(70, 3, 2), {start}, GetParam()).recording.attendance,
            play_run(producers, {20, 100, 100}, {7, true}).recording.attendance);
}

TEST_P(RuleAgents, ThatAllCopyOneAgentActAsOne) {
  for (const Space space : {Space::rss, Space::fss}) {
    Model model = basic(131, 5, 1);
    model.space = space;
    const auto after = [](Step /*step*/, Agents& agents) {
      if (agents.steps_played() % 10 != 0) return;
      if (agents.steps_played() > 50) agents.redraw_strategy(100, 0);
      for (int agent = 0; agent < agents.size(); ++agent) agents.copy_strategies(100, agent);
    };
    for (const int attendance : play_with(model, {.after_step = after}, GetParam()).recording.attendance)
      ASSERT_EQ(std::abs(attendance), 131);
  }
}

// At m = 1 both spaces hold all four tables of answers.
TEST_P(RuleAgents, RedrawStrategiesUniformly) {
  for (const Space space : {Space::rss, Space::fss}) {
    Model model = basic(50, 1, 1);
    model.space = space;
    std::array<int, 4> counts{};
    const auto after = [&](Step /*step*/, Agents& agents) {
      for (int agent = 0; agent < agents.size(); ++agent) {
        agents.redraw_strategy(agent, 0);
        ++counts[(agents.answer(agent, 0, 0) > 0) + 2 * (agents.answer(agent, 0, 1) > 0)];
      }
    };
    play_with(model, {.after_step = after}, GetParam());
    for (const int count : counts) EXPECT_NEAR(count, 1500, 4 * std::sqrt(6000 * 0.25 * 0.75));
  }
}

TEST_P(RuleAgents, RefuseWhatCannotBe) {
  const auto refusal = [&](auto start, bool k_ranks = false) {
    return refusal_of([&] { play_with(basic(11, 3, 2), {start}, GetParam(), k_ranks); });
  };
  EXPECT_TRUE(says(refusal([](Agents& agents) { agents.score(11, 0); }), "no agent 11"));
  EXPECT_TRUE(says(refusal([](Agents& agents) { agents.redraw_strategy(0, -1); }), "no slot -1"));
  EXPECT_TRUE(says(refusal([](Agents& agents) { agents.answer(0, 0, 8); }), "no history 8"));
  EXPECT_TRUE(says(refusal([](Agents& agents) { agents.set_score(0, 0, HUGE_VAL); }), "finite"));
  EXPECT_TRUE(says(refusal([](Agents& agents) { agents.set_strategy(0, 0, {16, 3}); }), "no strategy 16"));
  EXPECT_TRUE(says(refusal([](Agents& agents) { agents.set_strategy(0, 0, {1, 2}); }), "a memory of 2"));
  EXPECT_TRUE(says(refusal([](Agents& agents) { agents.set_score(0, 0, 1); }, true), "k_ranks"));
  EXPECT_TRUE(says(refusal([](Agents& agents) { agents.copy_strategies(0, 1); }, true), "k_ranks"));
}

TEST(OlderRules, MayUseTheNamesOfTheNewerHooks) {
  struct Older : Rule {
    int winner(int /*attendance*/, int usual) override { return usual + start_run + after_step; }
    int start_run = 0, after_step = 0;
  };
  const Model model = model_of({.name = "older", .rule = rule_of<Older>(), .k_ranks = true});
  EXPECT_TRUE(
      are_identical(play_run(model, {20, 100, 100}, {7, true}), play_run({}, {20, 100, 100}, {7, true})));
}

}  // namespace
}  // namespace mg::test::engine_agents
