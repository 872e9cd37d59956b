#include "engines/own_rule.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cmath>
#include <limits>

#include "mg/constants.hpp"
#include "mg/error.hpp"
#include "model/rules/decimals.hpp"
#include "model/rules/payoff.hpp"

namespace mg {

OwnRule::OwnRule(const EngineSetup& setup, HeldStrategies& held, bool needs_loops)
    : model_(setup.model),
      unit_(static_cast<double>(score_unit(model_))),
      held_(held),
      draws_(open_stream(setup.runs[0].seed, Stream::own_rule)),
      loops_(needs_loops ? model_.own_game->make_compiled_rule(model_, draws_) : nullptr),
      lone_rule_(needs_loops ? nullptr : model_.own_game->make_rule(model_, draws_)),
      rule_(needs_loops ? loops_->rule() : *lone_rule_) {}

// A run that resumes is first set up like a new one. So whatever the rule draws or computes once, in its
// constructor or in start_run(), need not be in its snapshot.
GameState OwnRule::start(const EngineSetup& setup) {
  if (!setup.runs[0].saved) return first_state_after_rule(setup);
  if (model_.own_game->overrides().start_run) first_state_after_rule(setup);
  GameState state = *setup.runs[0].saved;
  draws_ = state.rule_draws;
  Snapshot::restore(rule_, state.rule);
  held_.restore(std::exchange(state.changed_strategies, {}));
  return state;
}

GameState OwnRule::first_state_after_rule(const EngineSetup& setup) {
  GameState state = first_state(model_, setup.runs[0].seed, setup.runs[0].disorder);
  if (!model_.own_game->overrides().start_run) return state;
  std::vector<double> scores(state.scores.size());
  std::ranges::transform(state.scores, scores.begin(),
                         [](std::int64_t bits) { return std::bit_cast<double>(bits); });
  const std::vector<int> no_actions(model_.agents);
  agents_.attach({scores.data(), model_.strategies, 1, no_actions.data(), {}});
  agents_.set_time(0, state.shared.history);
  rule_.start_run(agents_);
  std::ranges::transform(scores, state.scores.begin(),
                         [](double score) { return std::bit_cast<std::int64_t>(score); });
  return state;
}

void OwnRule::save(GameState& state) const {
  state.rule_draws = draws_;
  state.rule = Snapshot::save(rule_);
  state.changed_strategies = held_.changed_numbers();
}

double OwnRule::threshold(const Model& model) {
  return model.threshold ? snap_to_integer(*model.threshold * static_cast<double>(score_unit(model)))
                         : -std::numeric_limits<double>::infinity();
}

void OwnRule::shortlist(int agent, std::span<const Score> scores, std::vector<int>& slots) {
  points_.resize(scores.size());
  for (std::size_t slot = 0; slot < scores.size(); ++slot) points_[slot] = scores[slot] / unit_;
  rule_.shortlist(agent, points_, slots);
  for (const int slot : slots) {
    if (slot < 0 || slot >= std::ssize(scores)) refuse_slot(slot);
  }
  if (slots.size() < 2) return;
  std::ranges::sort(slots);
  slots.erase(std::unique(slots.begin(), slots.end()), slots.end());
}

void OwnRule::refuse_slot(int slot) const {
  refuse("shortlist", slot, model_.shares_strategies() ? "an index of the scores" : "a slot from 0 to s - 1");
}

int OwnRule::action(int agent, std::uint32_t history, int usual) {
  const int action = rule_.action(agent, history, usual);
  check_action(action, usual);
  return action;
}

void OwnRule::check_action(int action, int usual) const {
  if (action < -1 || action > 1) refuse("action", action, "+1, -1 or 0");
  if (action != usual && model_.has_k_ranks())
    refuse("action", action, "the answer of the agent's strategy, since the game says k_ranks");
}

double OwnRule::rescore(const HeldStrategy& held, Step step, Score score, std::int64_t payoff) {
  const double before = score / unit_, paid = static_cast<double>(payoff) / unit_;
  const double points = rule_.rescore_held(held, step, before, paid);
  check_score(points);
  // Thousandths of a point round in binary, which would separate tied scores. So the usual sum is taken in
  // units.
  return points == before + paid ? score + static_cast<double>(payoff) : points * unit_;
}

void OwnRule::check_score(double points) const {
  if (!std::isfinite(points * unit_)) refuse("rescore", points, "a finite score");
}

std::vector<double> OwnRule::report() const {
  std::vector<double> values;
  for (const RunColumn& column : with_widths(model_.own_game->reported, model_))
    values.insert(values.end(), column.width, not_applicable);
  rule_.report(values);
  return values;
}

void OwnRule::refuse(std::string_view function, double answer, std::string_view wanted) const {
  throw InputError(fmt::format("the rule of {}: {}() gave {}, and must give {}", model_.own_game->name,
                               function, answer, wanted));
}

}  // namespace mg
