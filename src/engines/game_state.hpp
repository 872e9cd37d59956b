// The state of a run, in the form that all engines save and resume from.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "mg/snapshot.hpp"
#include "mg/trace.hpp"
#include "model/disorder.hpp"
#include "model/rules/evolution.hpp"

namespace mg {

/// All that changes while one run is played, in the same form whichever engine plays it. The rest follows
/// from the run's seed. A list that the game has no use for is empty.
struct GameState {
  /// Values of `only_best_slots` other than a slot.
  static constexpr std::int16_t several = -1, none_yet = -2;

  struct Shared {
    std::uint32_t history = 0;
    Generator history_draws, deadlock_coins;

    void snapshot(Snapshot& state) { state(history, history_draws, deadlock_coins); }
    bool operator==(const Shared&) const = default;
  };

  /// Sums over the measured steps so far; see AgentTotals.
  struct Measured {
    std::vector<std::int16_t> only_best_slots = {};  ///< by agent: the only slot that has had the best score
    std::int64_t sat_out = 0, alloy_wins = 0;
    PHistogram p_histogram = {};

    void snapshot(Snapshot& state) { state(only_best_slots, sat_out, alloy_wins, p_histogram); }
    bool operator==(const Measured&) const = default;
  };

  std::int64_t step = 0;  ///< steps played, those of the transient included
  Shared shared;
  std::vector<Generator> tie_coins;         ///< by word of agents
  std::vector<BulkGenerator> choice_draws;  ///< Stream::thermal by word of agents, or Stream::uniform
  /// [agent][slot], in units; one for each agent in the evolutionary game. See only_gaps_matter().
  std::vector<std::int64_t> scores;
  std::vector<Step> window;  ///< the paid steps within the horizon, oldest first
  Measured measured;

  std::uint32_t previous_history = 0;       ///< in the $-game
  std::vector<std::int8_t> window_actions;  ///< with impact and a horizon: [step % horizon][agent]

  // A network.
  std::vector<BulkGenerator> neighbourhood_draws;
  std::vector<std::int64_t> correct_predictions;  ///< by agent, under advice

  // The evolutionary game.
  std::vector<std::int32_t> p;
  Generator mutation_draws;
  std::vector<Trend::Entry> trend;

  // An own game, whose scores are the bit patterns of doubles.
  Generator rule_draws;
  std::string rule;
  /// See HeldStrategies::changed_numbers(). Older checkpoints lack it, so it is not part of snapshot(): the
  /// checkpoint ends with it unless it is empty.
  std::vector<std::uint64_t> changed_strategies;

  void snapshot(Snapshot& state) {
    state(step, shared, tie_coins, choice_draws, scores, window, measured, p, mutation_draws, trend,
          rule_draws, rule, previous_history, window_actions, neighbourhood_draws, correct_predictions);
  }
  bool operator==(const GameState&) const = default;
};

/// The state before the first step.
GameState first_state(const Model& model, std::uint64_t seed, const Disorder& disorder);
GameState::Shared first_shared_state(const Model& model, std::uint64_t seed);

/// Whether adding the same to all of an agent's scores changes nothing. An engine may then keep only the gaps
/// between them, and a state gives each score minus the agent's best.
bool only_gaps_matter(const Model& model);

/// Removes what engines may differ in: the level of the scores, sums taken in the transient, and what the
/// game has no use for.
void make_canonical(GameState& state, const Model& model, const Schedule& schedule);

/// The entry of `only_best_slots` for an agent, given whether each slot has had the best score.
template <class HasBeenBest>
std::int16_t only_best_slot(std::size_t slots, HasBeenBest has_been_best) {
  std::int16_t leader = GameState::none_yet;
  for (std::size_t slot = 0; slot < slots; ++slot) {
    if (has_been_best(slot))
      leader = leader == GameState::none_yet ? static_cast<std::int16_t>(slot) : GameState::several;
  }
  return leader;
}

/// The reverse. If several slots have been best, it no longer matters which, so all count.
inline bool has_been_best(const GameState& state, std::size_t agent, std::size_t slot) {
  const std::vector<std::int16_t>& leaders = state.measured.only_best_slots;
  return !leaders.empty() &&
         (leaders[agent] == GameState::several || leaders[agent] == static_cast<int>(slot));
}

}  // namespace mg
