/// \file
/// The hooks through which an own game changes the rules of the Minority Game.
/// See docs/reference/own-games.md.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "mg/agents.hpp"
#include "mg/floating_point.hpp"
#include "mg/snapshot.hpp"
#include "mg/trace.hpp"

namespace mg {

/// One strategy of one agent, at the step that is being paid. Also named HeldStrategy.
struct Holding {
  int agent;   ///< The agent who holds the strategy
  int slot;    ///< Its slot, from 0 to s - 1
  int answer;  ///< The strategy's answer: +1 or -1
  int action;  ///< What the agent did: +1, -1, or 0 for sitting out
};
/// One strategy of one agent, at the step that is being paid.
using HeldStrategy = Holding;

/// How one run departs from the Minority Game. Each run has its own Rule object.
///
/// Each hook receives what the built-in rules would do, with all their options, and by default leaves it so.
/// At each step the hooks are called in the order below, each for all agents in ascending order.
class Rule {
 public:
  Rule() = default;
  Rule(const Rule&) = delete;
  Rule& operator=(const Rule&) = delete;
  virtual ~Rule() = default;

  /// Called before the first step, to set the initial scores or strategies. Like the constructor, it is also
  /// called when a run resumes, before the checkpoint is restored.
  /// \param agents The agents, with the strategies and scores that the built-in rules gave them.
  virtual void start_run([[maybe_unused]] Agents& agents) {}

  /// Decides which strategies an agent may play. It plays one of them, drawn uniformly.
  /// \param agent The agent.
  /// \param scores The scores of its strategies. Where strategies are shared, each neighbour's follow.
  /// \param[in,out] slots Indices into `scores`, normally those of the best. If none is left, it sits out.
  virtual void shortlist([[maybe_unused]] int agent, [[maybe_unused]] std::span<const double> scores,
                         [[maybe_unused]] std::vector<int>& slots) {}

  /// Decides what an agent does.
  /// \param agent The agent.
  /// \param history The history that it sees.
  /// \param usual The answer of the strategy that it drew, or 0 if it would sit out.
  /// \return +1, -1, or 0 to sit out.
  virtual int action([[maybe_unused]] int agent, [[maybe_unused]] std::uint32_t history, int usual) {
    return usual;
  }

  /// Decides which action wins.
  /// \param attendance A, the sum of all actions.
  /// \param usual The action of the minority, or 0 if there is none.
  /// \return +1, -1, or 0 to toss a coin.
  virtual int winner([[maybe_unused]] int attendance, int usual) { return usual; }

  /// Updates the score of a strategy, where it does not matter who holds it.
  /// \param score The score so far, in points.
  /// \param payoff What the built-in rules would add.
  /// \return The new score, which must be finite.
  virtual double rescore(double score, double payoff) const { return score + payoff; }

  /// Updates the score of a strategy, where it matters who holds it. By default it calls rescore().
  /// \param held The strategy and its agent.
  /// \param step The step that was just played.
  /// \param score The score so far, in points.
  /// \param payoff What the built-in rules would add.
  /// \return The new score, which must be finite.
  virtual double rescore_held([[maybe_unused]] const Holding& held, [[maybe_unused]] Step step, double score,
                              double payoff) {
    return rescore(score, payoff);
  }

  /// Decides which history the agents see next.
  /// \param step The step that was just played.
  /// \param usual The history that the built-in rules would show.
  /// \return A history below P.
  virtual std::uint32_t next_history([[maybe_unused]] Step step, std::uint32_t usual) { return usual; }

  /// Called at the end of each step, including those of the transient.
  /// \param step The step that was just played.
  /// \param agents The agents, with what they did and their updated scores.
  virtual void after_step([[maybe_unused]] Step step, [[maybe_unused]] Agents& agents) {}

  /// Saves or restores the rule's state for a checkpoint.
  /// \param state Must be given every variable that the hooks change, as in `state(count_, sums_)`.
  virtual void snapshot([[maybe_unused]] Snapshot& state) {}

  /// Called before the first measured step.
  virtual void start_measuring() {}

  /// Called after the last step, to give the values of the game's own columns.
  /// \param[out] values One entry for each number of OwnGame::reported, filled with NaN beforehand.
  virtual void report([[maybe_unused]] std::span<double> values) const {}

  /// Called after each recorded step of a recorded run, if the game declares OwnGame::series.
  /// \param[out] values One entry for each number of OwnGame::series, filled with NaN beforehand.
  virtual void record_step([[maybe_unused]] std::span<double> values) const {}
};

}  // namespace mg
