/// \file
/// Building blocks for an mg::Simulation: agents who play their best strategy, the minority rule, and the
/// history.
#pragma once

#include <algorithm>
#include <concepts>
#include <cstdint>
#include <span>
#include <vector>

#include "mg/moments.hpp"
#include "mg/score_table.hpp"
#include "mg/strategy_table.hpp"

namespace mg {

/// A group of agents with strategies and scores. Where its functions do not fit a game, use the two tables
/// directly.
class Population {
 public:
  /// \param shape The sizes of the group.
  /// \param draws The run's generator, from which the strategies are drawn.
  Population(GroupShape shape, Generator& draws)
      : strategies(shape, draws), scores(shape.agents, shape.strategies), actions_(shape.agents) {}

  /// A group with the N, s, P and space of a model.
  /// \param model The cell that is being played.
  /// \param draws The run's generator, from which the strategies are drawn.
  template <std::same_as<Model> Cell>  // so that a list in braces always means a GroupShape
  Population(const Cell& model, Generator& draws) : Population(GroupShape::of(model), draws) {}

  /// The number of agents.
  int size() const { return strategies.shape().agents; }

  /// Each agent chooses its best strategy, and answers with it. This is choose() followed by actions().
  /// \param history What all agents see, below P.
  /// \param draws The run's generator.
  std::span<const int> act(std::uint32_t history, Generator& draws) {
    choose(draws);
    return actions(history);
  }

  /// Each agent chooses the strategy with its highest score. Ties are broken uniformly.
  /// \param draws The run's generator.
  /// \return Each agent's slot, valid until the next call.
  std::span<const int> choose(Generator& draws) { return scores.best_slots(draws); }

  /// What the strategies of the last choose() answer.
  /// \param history What all agents see, below P.
  /// \return Each agent's action or option, valid until the next call.
  std::span<const int> actions(std::uint32_t history) {
    const int *best = scores.chosen_slots().data(), agents = size(), slots = strategies.shape().strategies;
    int* actions = actions_.data();
    std::copy_n(strategies.answers(0, history).data(), agents, actions);
    for (int slot = 1; slot < slots; ++slot) {
      const std::int8_t* answers = strategies.answers(slot, history).data();
      for (int i = 0; i < agents; ++i) actions[i] += (best[i] == slot) * (answers[i] - actions[i]);
    }
    return actions_;
  }

  /// Adds a payoff to the score of every strategy, played or not.
  /// \param history The history that the strategies answered.
  /// \param payoff_of Gives the payoff from a strategy's answer, as an int.
  template <class Payoff>
  void pay(std::uint32_t history, Payoff payoff_of) {
    for (int slot = 0; slot < strategies.shape().strategies; ++slot) {
      const std::int8_t* answers = strategies.answers(slot, history).data();
      const std::span<double> held = scores.of_slot(slot);
      for (std::size_t i = 0; i < held.size(); ++i) held[i] += payoff_of(int{answers[i]});
    }
  }

  /// \param state Saves or restores the strategies and the scores.
  void snapshot(Snapshot& state) { state(strategies, scores); }

  StrategyTable strategies;  ///< what each strategy answers
  ScoreTable scores;         ///< how well each has done

 private:
  std::vector<int> actions_;
};

/// The attendance A: the sum of the actions.
/// \param actions +1 or -1 for each agent, or 0 for one who sits out.
inline int attendance_of(std::span<const int> actions) {
  int attendance = 0;
  for (const int action : actions) attendance += action;
  return attendance;
}

/// The action of the minority, +1 or -1. A coin decides if there is none.
/// \param attendance A, or any sum of actions with weights.
/// \param draws The run's generator.
inline int minority_action(double attendance, Generator& draws) {
  const bool is_plus = attendance == 0 ? draws.bits(1) != 0 : attendance < 0;
  return 2 * int{is_plus} - 1;
}

/// The history after one more step: the last m winning actions, with the newest in the lowest bit.
/// \param history The history before the step.
/// \param winner The winning action, +1 or -1.
/// \param histories P, a power of two.
inline std::uint32_t history_after(std::uint32_t history, int winner, std::int64_t histories) {
  return (2 * history + (winner > 0)) & static_cast<std::uint32_t>(histories - 1);
}

}  // namespace mg
