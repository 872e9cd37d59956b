/// \file
/// The strategies of a group of agents, as a building block for an mg::Simulation.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "mg/generator.hpp"
#include "mg/model.hpp"
#include "mg/snapshot.hpp"

namespace mg {

/// The sizes of a group of agents, and the kind of strategy that they hold.
struct GroupShape {
  int agents = 0;              ///< N, which may be 0
  int strategies = 1;          ///< s, for each agent
  std::int64_t histories = 1;  ///< P
  /// With 0, every answer is an action, +1 or -1. With 2 to 127, it is an option from 0 to `options` - 1.
  int options = 0;
  /// The reduced space needs actions as answers, and a power of two for P.
  Space space = Space::fss;

  /// The N, s, P and space of a model.
  /// \param model The cell that is being played.
  /// \param options As the field of that name.
  static GroupShape of(const Model& model, int options = 0) {
    return {model.agents, model.strategies, model.histories(), options, model.space};
  }
};

/// Every agent's strategies, each with an answer to every history. It takes N s P bytes.
class StrategyTable {
 public:
  /// Draws every strategy independently and uniformly. Throws InputError if the shape is impossible.
  /// \param shape The sizes of the table.
  /// \param draws The run's generator.
  StrategyTable(GroupShape shape, Generator& draws);

  /// The sizes of the table.
  const GroupShape& shape() const { return shape_; }

  /// What one strategy answers.
  /// \param agent The holder, below N.
  /// \param slot Which of its strategies, below s.
  /// \param history Below P.
  int answer(int agent, int slot, std::uint32_t history) const {
    return answers_[row(slot, history) + agent];
  }

  /// What the strategies in one slot answer, by agent. A loop over this span can be vectorised.
  /// \param slot Below s.
  /// \param history Below P.
  std::span<const std::int8_t> answers(int slot, std::uint32_t history) const {
    return {answers_.data() + row(slot, history), static_cast<std::size_t>(shape_.agents)};
  }

  /// Changes one answer of one strategy.
  /// \param agent The holder.
  /// \param slot Which of its strategies.
  /// \param history Below P.
  /// \param answer An action or an option, as GroupShape::options says.
  void set_answer(int agent, int slot, std::uint32_t history, int answer) {
    answers_[row(slot, history) + agent] = static_cast<std::int8_t>(answer);
    has_changed_ = true;
  }

  /// Replaces one strategy by a new random one.
  /// \param agent The holder.
  /// \param slot Which of its strategies.
  /// \param draws The run's generator.
  void redraw(int agent, int slot, Generator& draws);

  /// Gives an agent copies of all the strategies of another.
  /// \param from The agent who is copied.
  /// \param to The agent whose strategies are replaced.
  void copy(int from, int to);

  /// A table that is still as it was drawn takes no room in a checkpoint, since a restart draws it again.
  /// \param state Saves or restores the table.
  void snapshot(Snapshot& state) {
    state(has_changed_);
    if (has_changed_) state(answers_);
  }

 private:
  std::size_t row(int slot, std::uint32_t history) const {
    return (static_cast<std::size_t>(history) * shape_.strategies + slot) * shape_.agents;
  }

  GroupShape shape_;
  std::vector<std::int8_t> answers_;  // [history][slot][agent]
  bool has_changed_ = false;
};

}  // namespace mg
