// The saved runs of a simulated job.
#pragma once

#include "benchmarks/dealing/simulated_cell.hpp"

namespace mg {

/// Takes the place of an Archive in a simulation: which runs are saved, and the real decisions on them.
class SimulatedArchive {
 public:
  SimulatedArchive(const Plan& plan, std::vector<SimulatedCell>& cells) : plan_(plan), cells_(cells) {
    for (const Model& cell : plan.cells) decided_.push_back(initial_cell_plan(plan, cell));
  }

  /// The scheduler asks only about the cells of its own plan.
  SavedRuns saved_runs() {
    return {[this](const Model& cell, const Schedule& schedule) {
              return saved(&cell - plan_.cells.data(), schedule);
            },
            [this](const Model& cell) { return decided_[&cell - plan_.cells.data()]; }};
  }

  void save(const Batch& batch) {
    saved(batch.cell, batch.schedule).add(batch.runs);
    const Model& model = plan_.cells[batch.cell];
    const auto is_played = [&](int doublings, std::int64_t runs) {
      return saved(batch.cell, plan_.schedule_of(model, doublings)).missing_from({0, runs}).empty();
    };
    CellPlan& decided = decided_[batch.cell];
    if (decided.is_decided()) return;
    for (const auto& [doublings, runs] : decided.awaited) {
      if (!is_played(doublings, runs)) return;
    }
    decided = decide(plan_, model, [&](int doublings, std::int64_t runs) {
      return cells_[batch.cell].sigma1(doublings, is_played(doublings, runs) ? runs : 0);
    });
  }

  const std::vector<CellPlan>& decided() const { return decided_; }

 private:
  RunSet& saved(std::size_t cell, const Schedule& schedule) { return saved_[{cell, schedule.total_steps()}]; }

  const Plan& plan_;
  std::vector<SimulatedCell>& cells_;
  std::map<std::pair<std::size_t, std::int64_t>, RunSet> saved_;
  std::vector<CellPlan> decided_;
};

}  // namespace mg
