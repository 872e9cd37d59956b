/// \file
/// Observables: what is measured in every run. docs/reference/own-games.md shows how to add one.
#pragma once

#include <array>
#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

#include "mg/model.hpp"
#include "mg/snapshot.hpp"
#include "mg/trace.hpp"

namespace mg {

/// A dataset with `width` numbers for every run. The analysis gives its mean and error over runs.
struct RunColumn {
  std::string name;         ///< Names the dataset and the analysis column: letters, digits and underscores
  std::string description;  ///< One line, stored with the dataset
  int width = 1;            ///< The number of values for each run
  int offset = 0;           ///< Where they start in Measurements::row; run_columns() sets it
  /// Gives the width in place of #width, where that depends on the model.
  std::function<int(const Model&)> width_for = {};

  /// Compares every field but #width_for.
  /// \param other The other column.
  bool operator==(const RunColumn& other) const {
    return name == other.name && description == other.description && width == other.width &&
           offset == other.offset;
  }
};

/// Returns the columns that are measured in each run, in the order of Measurements::row.
/// \param model The model that is played.
std::vector<RunColumn> run_columns(const Model& model);

/// Consecutive measured steps of one run. An observer must not depend on where one block ends.
struct Block {
  Trace trace;         ///< The steps
  int size = 0;        ///< The number of steps
  int strategies = 0;  ///< s, the strategies of each agent
  int half = 0;        ///< 0 in the first half of the measured steps, and 1 in the second
  /// The block summed by history, as a shortcut. It is empty unless there are very few histories.
  std::span<const Visits> visits;

  /// Returns one step.
  /// \param step Its index in the block, below #size.
  Step operator[](int step) const { return trace[step]; }

  /// Returns which of its strategies an agent played, or -1 if it sat out. The observer must ask for
  /// Watch::choices. On a network the slot is that of the agent that holder_played() returns.
  /// \param step The index of a step in the block.
  /// \param agent The agent.
  int slot_played(int step, int agent) const {
    if (trace.acted_on) {
      const int held = trace.acted_on[step * trace.agents + agent];
      return held < 0 ? -1 : held % strategies;
    }
    for (int slot = 0; slot < strategies; ++slot) {
      const std::size_t row = static_cast<std::size_t>(step) * strategies + slot;
      if ((trace.choices[row * trace.choice_words + agent / 64] >> agent % 64 & 1) != 0) return slot;
    }
    return -1;
  }

  /// Returns the agent whose strategy was played, which on a network may be a neighbour, or -1 if none was.
  /// \param step The index of a step in the block.
  /// \param agent The agent who played.
  int holder_played(int step, int agent) const {
    if (slot_played(step, agent) < 0) return -1;
    return trace.acted_on ? trace.acted_on[step * trace.agents + agent] / strategies : agent;
  }
};

/// Sums over steps. They are integers, so no rounding depends on the engine.
struct StepSums {
  /// An integer that holds any ΣA².
  __extension__ using Wide = __int128;

  std::int64_t steps = 0;         ///< The number of steps
  std::int64_t attendance = 0;    ///< ΣA
  std::int64_t winners_lead = 0;  ///< Σ winner × A: the winners minus the losers
  Wide squares = 0;               ///< ΣA²

  /// Returns the sums over both sets of steps.
  /// \param more The sums over other steps.
  StepSums operator+(const StepSums& more) const {
    return {steps + more.steps, attendance + more.attendance, winners_lead + more.winners_lead,
            squares + more.squares};
  }
  /// Saves or restores the sums.
  /// \param state The checkpoint.
  void snapshot(Snapshot& state) { state(steps, attendance, winners_lead, squares); }
};

/// What is summed over the measured steps of every run, for any observer to use.
struct Totals {
  const Model& model;              ///< The model that was played
  std::array<StepSums, 2> halves;  ///< The sums over each half of the measured steps
  AgentTotals agents;              ///< The sums over agents

  /// Returns the sums over all measured steps.
  StepSums all() const { return halves[0] + halves[1]; }
};

/// How much an observer needs to see. Less is faster.
enum class Watch {
  totals,  ///< Only the Totals at the end of the run
  steps,   ///< The history, attendance and winner of each step
  choices  ///< Also the strategy that each agent played
};

/// Measures one run. It cannot change the game.
class Observer {
 public:
  /// What the observer needs to see. A derived class may declare its own value.
  static constexpr Watch watches = Watch::steps;

  Observer() = default;
  Observer(const Observer&) = delete;
  Observer& operator=(const Observer&) = delete;
  virtual ~Observer() = default;

  /// Called with each block of measured steps, in order.
  /// \param block The steps. It is valid only during the call.
  virtual void observe(const Block& block) = 0;
  /// Saves or restores the observer's state for a checkpoint.
  /// \param state Must be given every variable that observe() changes.
  virtual void snapshot(Snapshot& state) = 0;
  /// Called after the last step, to give the values of the observer's columns.
  /// \param totals The sums that every run has.
  /// \param[out] values One entry for each number of the columns, filled with NaN beforehand.
  virtual void report(const Totals& totals, std::span<double> values) const = 0;
};

/// An observer whose columns follow from the Totals alone.
class TotalsObserver : public Observer {
 public:
  /// It needs no steps.
  static constexpr Watch watches = Watch::totals;

  void observe(const Block& /*block*/) final {}
  void snapshot(Snapshot& /*state*/) final {}
};

/// Some columns, and how to measure them.
struct Observable {
  /// Returns the columns for a model, or none if the observable does not apply to it.
  std::function<std::vector<RunColumn>(const Model&)> columns;
  /// Makes the observer of one run.
  std::function<std::unique_ptr<Observer>(const Model&, const Schedule&)> make_observer;
  /// What that observer needs to see.
  Watch watches = Watch::steps;
};

/// Returns the Observable for an observer class.
/// \tparam SomeObserver Derives from Observer, and has `static std::vector<RunColumn> columns(const Model&)`.
///   Its constructor takes (const Model&, const Schedule&), or nothing.
template <class SomeObserver>
Observable observable_of() {
  const auto make = [](const Model& model, const Schedule& schedule) -> std::unique_ptr<Observer> {
    if constexpr (std::is_constructible_v<SomeObserver, const Model&, const Schedule&>) {
      return std::make_unique<SomeObserver>(model, schedule);
    } else {
      return std::make_unique<SomeObserver>();
    }
  };
  return {SomeObserver::columns, make, SomeObserver::watches};
}

}  // namespace mg
