// What the plain engine uses in place of OwnRule in the built-in games.
#pragma once

#include <span>
#include <vector>

#include "engines/engine.hpp"
#include "mg/rule.hpp"
#include "model/held_strategies.hpp"

namespace mg::plain {

/// It leaves everything as it is, and scores stay whole numbers of units.
struct NoOwnRule {
  using Score = std::int64_t;

  NoOwnRule(const EngineSetup& /*setup*/, HeldStrategies& /*held*/) {}

  static GameState start(const EngineSetup& setup) { return setup.state_of(0); }
  static Score threshold(const Model& model) { return threshold_in_units(model); }
  static void shortlist(int /*agent*/, std::span<const Score> /*scores*/, std::vector<int>& /*slots*/) {}
  static int action(int /*agent*/, std::uint32_t /*history*/, int usual) { return usual; }
  static int winner(int /*attendance*/, int usual) { return usual; }
  static Score rescore(HeldStrategy /*held*/, Step /*step*/, Score score, std::int64_t payoff) {
    return score + payoff;
  }
  static std::uint32_t next_history(Step /*step*/, std::uint32_t usual) { return usual; }
  static void after_step(Step /*step*/, std::int64_t /*steps_played*/, std::uint32_t /*next_history*/) {}
  static void start_measuring() {}
  static std::vector<double> report() { return {}; }
  static void record_step(std::span<double> /*values*/) {}
  static void save(GameState& /*state*/) {}
};

}  // namespace mg::plain
