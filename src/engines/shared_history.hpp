// The history of one run, with the built-in rules that decide the winner and advance it.
#pragma once

#include "engines/game_state.hpp"
#include "model/rules/history.hpp"
#include "model/rules/winner.hpp"

namespace mg {

/// Names the winner and moves the history on, for one run. With a resource level, all agents must play.
struct SharedHistory {
  SharedHistory(const Model& model, const GameState::Shared& from)
      : rule(model), excess_at_zero(excess_of(model, 0, model.agents)), shared(from) {}

  HistoryRule rule;
  int excess_at_zero;  ///< at A = 0
  GameState::Shared shared;

  std::uint32_t history() const { return shared.history; }

  Step close_step(int attendance) {
    const std::uint32_t seen = shared.history;
    const int winner = winner_by_sign(-(attendance + excess_at_zero), shared.deadlock_coins);
    shared.history = rule.next(seen, winner, shared.history_draws);
    return Step::of(seen, attendance, winner);
  }
};

}  // namespace mg
