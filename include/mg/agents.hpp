/// \file
/// What a Rule can read and change of the agents, at the start of a run and after each step.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>

namespace mg {

/// The agents of one run, as Rule::start_run() and Rule::after_step() receive them. The reference is
/// valid only during that call.
///
/// Agents are numbered from 0 to size() - 1, and each holds its strategies in slots 0 to strategies() - 1. A
/// number out of range throws InputError. Changes take effect at the next step, and are part of checkpoints.
/// A game that sets OwnGame::k_ranks may only read.
class Agents {
 public:
  /// Identifies a strategy, so that it can be compared, stored (in a Snapshot too) and given to an agent.
  struct Strategy {
    /// In the reduced space, the strategy's number from 0 to 2P - 1. In the full space, a label that decides
    /// its answers within this run; strategies with different labels may still answer alike.
    std::uint64_t number = 0;
    /// The bits of history that it reads.
    std::int64_t memory = 0;

    /// Returns whether one is a copy of the other.
    bool operator==(const Strategy&) const = default;
  };

  Agents(const Agents&) = delete;
  Agents& operator=(const Agents&) = delete;

  /// Returns N, the number of agents.
  int size() const { return size_; }
  /// Returns s, the number of strategies that each agent holds.
  int strategies() const { return strategies_; }
  /// Returns the number of steps played so far, including the transient: 0 in start_run(), and 1 in the first
  /// after_step().
  std::int64_t steps_played() const { return steps_played_; }
  /// Returns the history that the agents will see at the next step.
  std::uint32_t history() const { return history_; }

  /// Returns the score of a strategy, in points.
  /// \param agent The agent who holds it.
  /// \param slot Its slot.
  double score(int agent, int slot) const {
    check(agent, slot);
    const double units = scores_[agent * agent_stride_ + slot * slot_stride_];
    return unit_ == 1 ? units : units / unit_;
  }
  /// Returns the highest score among an agent's strategies, in points.
  /// \param agent The agent.
  double best_score(int agent) const {
    double best = score(agent, 0);
    for (int slot = 1; slot < strategies_; ++slot) best = std::max(best, score(agent, slot));
    return best;
  }
  /// Sets the score of a strategy.
  /// \param agent The agent who holds it.
  /// \param slot Its slot.
  /// \param points The new score, which must be finite.
  void set_score(int agent, int slot, double points) {
    check(agent, slot);
    const double units = unit_ == 1 && !read_only_ && points - points == 0 ? points : to_units(points);
    scores_[agent * agent_stride_ + slot * slot_stride_] = units + 0.0;  // never -0
    scores_changed_ = true;
  }

  /// Returns what an agent did at the last step: +1, -1, or 0 if it sat out or no step has been played.
  /// \param agent The agent.
  int action(int agent) const {
    check(agent, 0);
    return actions_[agent];
  }
  /// Returns the slot of the strategy that an agent played at the last step, or -1 where action() is 0 or the
  /// agent acted without a strategy. On a network the slot may be a neighbour's.
  /// \param agent The agent.
  virtual int slot_played(int agent) const = 0;

  /// Returns a strategy's answer to a history: +1 or -1.
  /// \param agent The agent who holds it.
  /// \param slot Its slot.
  /// \param history A history below P.
  virtual int answer(int agent, int slot, std::uint32_t history) const = 0;
  /// Returns a strategy that an agent holds.
  /// \param agent The agent.
  /// \param slot Its slot.
  virtual Strategy strategy(int agent, int slot) const = 0;
  /// Replaces a strategy. The slot keeps its score.
  /// \param agent The agent.
  /// \param slot Its slot.
  /// \param strategy The new strategy, which must have the agent's memory.
  virtual void set_strategy(int agent, int slot, Strategy strategy) = 0;
  /// Replaces a strategy with one drawn uniformly from the strategy space, using the rule's generator. The
  /// slot keeps its score.
  /// \param agent The agent.
  /// \param slot Its slot.
  virtual void redraw_strategy(int agent, int slot) = 0;
  /// Gives one agent copies of all the strategies of another. Its slots keep their scores.
  /// \param from The agent whose strategies are copied.
  /// \param to The agent who receives them.
  void copy_strategies(int from, int to) {
    for (int slot = 0; slot < strategies_; ++slot) set_strategy(to, slot, strategy(from, slot));
  }

 protected:
  /// \cond INTERNAL
  Agents() = default;
  ~Agents() = default;

  void check(int agent, int slot) const {
    if (agent < 0 || agent >= size_ || slot < 0 || slot >= strategies_) {
      refuse_index(agent, slot);
      __builtin_unreachable();
    }
  }
  [[noreturn]] virtual void refuse_index(int agent, int slot) const = 0;
  /// Throws InputError if the score may not be set.
  virtual double to_units(double points) const = 0;

  // The engine points these at its own arrays, so that the frequent calls above can be inlined.
  int size_ = 0, strategies_ = 0;
  std::int64_t steps_played_ = 0;
  std::uint32_t history_ = 0;
  bool read_only_ = false, scores_changed_ = false;
  double unit_ = 1;  // scores are stored in units, this many to the point
  double* scores_ = nullptr;
  std::ptrdiff_t agent_stride_ = 0, slot_stride_ = 0;
  const int* actions_ = nullptr;
  /// \endcond
};

}  // namespace mg
