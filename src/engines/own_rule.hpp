// Connects an engine to the Rule of an own game: creates it, checks what it returns, and checkpoints it.
#pragma once

#include <memory>
#include <span>
#include <string_view>
#include <vector>

#include "engines/engine.hpp"
#include "engines/engine_agents.hpp"
#include "model/own_game.hpp"

namespace mg {

/// The engines keep scores in units, and the rule sees them in points. An impossible result of a hook causes
/// an InputError.
class OwnRule {
 public:
  using Score = double;

  /// With `needs_loops`, loops() may be called.
  OwnRule(const EngineSetup& setup, HeldStrategies& held, bool needs_loops = false);

  /// The state from which the engine starts: the first one after Rule::start_run(), or the checkpoint.
  GameState start(const EngineSetup& setup);
  /// Call it before the first after_step().
  void attach(AgentArrays arrays) { agents_.attach(std::move(arrays)); }

  static Score threshold(const Model& model);

  // The hooks, for one agent or strategy at a time.
  void shortlist(int agent, std::span<const Score> scores, std::vector<int>& slots);
  int action(int agent, std::uint32_t history, int usual);
  Score rescore(const HeldStrategy& held, Step step, Score score, std::int64_t payoff);

  // The same for all agents at once. The caller checks the results with these functions.
  detail::CompiledRule& loops() { return *loops_; }
  [[noreturn]] void refuse_slot(int slot) const;
  void check_action(int action, int usual) const;
  void check_score(double points) const;

  int winner(int attendance, int usual) {
    const int winner = rule_.winner(attendance, usual);
    if (winner < -1 || winner > 1) refuse("winner", winner, "+1, -1 or 0");
    return winner;
  }
  std::uint32_t next_history(Step step, std::uint32_t usual) {
    const std::uint32_t history = rule_.next_history(step, usual);
    if (history >= histories_)
      refuse("next_history", history, model_.history_count ? "a history below P" : "a history below 2^m");
    return history;
  }
  /// Returns whether the rule set a score.
  bool after_step(Step step, std::int64_t steps_played, std::uint32_t next_history) {
    agents_.set_time(steps_played, next_history);
    rule_.after_step(step, agents_);
    return agents_.scores_changed();
  }

  void start_measuring() { rule_.start_measuring(); }
  std::vector<double> report() const;
  void record_step(std::span<double> values) const { rule_.record_step(values); }
  void save(GameState& state) const;

 private:
  GameState first_state_after_rule(const EngineSetup& setup);
  [[noreturn]] void refuse(std::string_view function, double answer, std::string_view wanted) const;

  const Model& model_;
  const double unit_;
  const std::int64_t histories_ = model_.shared_histories();
  HeldStrategies& held_;
  Generator draws_;
  std::unique_ptr<detail::CompiledRule> loops_;  // one of these two owns the rule
  std::unique_ptr<Rule> lone_rule_;
  Rule& rule_;
  EngineAgents agents_{model_, held_, draws_};
  std::vector<double> points_;
};

}  // namespace mg
