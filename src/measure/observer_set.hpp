// The observers of one run, which turn its measured steps into its row of results.
#pragma once

#include <memory>
#include <vector>

#include "measure/observables.hpp"

namespace mg {

/// Keeps the sums over steps that all observers share, and passes each block to those that need the steps.
class ObserverSet {
 public:
  ObserverSet(const Model& model, const Schedule& schedule, const RowLayout& layout);

  /// Adds a block of measured steps, whose sums the engine has already taken.
  void add(const Block& block, const StepSums& sums) {
    halves_[block.half] = halves_[block.half] + sums;
    for (const ActiveObserver& active : observers_) active.observer->observe(block);
  }

  /// The value of every column, in the order of the layout.
  std::vector<double> row(AgentTotals agents) const;

  /// Saves or restores the observers, which are identified by their column names. An observer that is absent
  /// from a checkpoint has missed some measured steps, so it reports NaN.
  void snapshot(Snapshot& state);

 private:
  struct ActiveObserver {
    const RowLayout::Part* part;
    std::unique_ptr<Observer> observer;
  };

  const Model& model_;
  const Schedule& schedule_;
  const RowLayout& layout_;
  std::array<StepSums, 2> halves_;
  std::vector<ActiveObserver> observers_;  // without those that need only the Totals
};

}  // namespace mg
