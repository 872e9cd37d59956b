#pragma once

#include <memory>
#include <vector>

#include "measure/observables.hpp"

namespace mg {

/// Measures one run: it keeps the Totals, and shows each block to the observers who watch.
class Meter {
 public:
  Meter(const Model& model, const Schedule& schedule, const RowLayout& layout);

  void add(const Block& block, const StepSums& sums) {
    halves_[block.half] = halves_[block.half] + sums;
    for (const Watcher& watcher : watchers_) watcher.observer->observe(block);
  }

  std::vector<double> row(AgentTotals agents) const;

  /// Observers are saved by their columns. One that a state lacks has missed some measured steps, and reports
  /// NaN.
  void snapshot(Snapshot& state);

 private:
  struct Watcher {
    const RowLayout::Part* part;
    std::unique_ptr<Observer> observer;
  };

  const Model& model_;
  const Schedule& schedule_;
  const RowLayout& layout_;
  std::array<StepSums, 2> halves_;
  std::vector<Watcher> watchers_;  // an observer of the Totals alone is made only to report
};

}  // namespace mg
