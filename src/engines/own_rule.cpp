#include "engines/own_rule.hpp"

#include <fmt/format.h>

#include "mg/constants.hpp"
#include "mg/error.hpp"
#include "model/decimals.hpp"

namespace mg::plain {

// The rule is made from the stream's start even when a run goes on, so what it draws at first is drawn again.
OwnRule::OwnRule(const EngineSetup& setup)
    : model_(setup.model),
      unit_(static_cast<double>(score_unit(model_))),
      draws_(open_stream(setup.runs[0].seed, Stream::own_rule)),
      rule_(model_.own_game->make_rule(model_, draws_)) {
  const std::optional<GameState>& saved = setup.runs[0].saved;
  if (!saved) return;
  draws_ = saved->rule_draws;
  Snapshot::restore(*rule_, saved->rule);
}

void OwnRule::save(GameState& state) const {
  state.rule_draws = draws_;
  state.rule = Snapshot::save(*rule_);
}

double OwnRule::threshold(const Model& model) {
  return model.threshold ? snapped(*model.threshold * static_cast<double>(score_unit(model)))
                         : -std::numeric_limits<double>::infinity();
}

void OwnRule::shortlist(int agent, std::span<const Score> scores, Candidates& slots) {
  points_.resize(scores.size());
  for (std::size_t slot = 0; slot < scores.size(); ++slot) points_[slot] = scores[slot] / unit_;
  rule_->shortlist(agent, points_, slots);
  for (const int slot : slots) {
    if (slot < 0 || slot >= std::ssize(scores))
      refuse("shortlist", slot,
             model_.shares_strategies() ? "an index of the scores" : "a slot from 0 to s - 1");
  }
  if (slots.size() < 2) return;
  std::ranges::sort(slots);
  slots.erase(std::unique(slots.begin(), slots.end()), slots.end());
}

int OwnRule::action(int agent, std::uint32_t history, int usual) {
  const int action = rule_->action(agent, history, usual);
  if (action < -1 || action > 1) refuse("action", action, "+1, -1 or 0");
  if (action != usual && model_.has_k_ranks())
    refuse("action", action, "the answer of the agent's strategy, since the game says k_ranks");
  return action;
}

int OwnRule::winner(int attendance, int usual) {
  const int winner = rule_->winner(attendance, usual);
  if (winner < -1 || winner > 1) refuse("winner", winner, "+1, -1 or 0");
  return winner;
}

double OwnRule::rescore(const Holding& held, Step step, Score score, std::int64_t payoff) {
  const double before = score / unit_, paid = static_cast<double>(payoff) / unit_;
  const double points = rule_->rescore_held(held, step, before, paid);
  if (!std::isfinite(points * unit_)) refuse("rescore", points, "a finite score");
  // Thousandths of a point round in binary, which would part tied scores: the usual sum is taken in units.
  return points == before + paid ? score + static_cast<double>(payoff) : points * unit_;
}

std::uint32_t OwnRule::next_history(Step step, std::uint32_t usual) {
  const std::uint32_t history = rule_->next_history(step, usual);
  if (history >= model_.shared_histories())
    refuse("next_history", history, model_.history_count ? "a history below P" : "a history below 2^m");
  return history;
}

std::vector<double> OwnRule::report() const {
  std::vector<double> values;
  for (const RunColumn& column : model_.own_game->reported)
    values.insert(values.end(), column.width, not_applicable);
  rule_->report(values);
  return values;
}

void OwnRule::refuse(std::string_view function, double answer, std::string_view wanted) const {
  throw InputError(fmt::format("the rule of {}: {}() gave {}, and must give {}", model_.own_game->name,
                               function, answer, wanted));
}

}  // namespace mg::plain
