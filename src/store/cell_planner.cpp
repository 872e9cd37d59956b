#include "store/cell_planner.hpp"

#include "store/archive.hpp"

namespace mg {

void CellPlanner::start(Archive& archive) {
  const Plan& plan = archive.manifest().plan;
  waiting_cells_.clear();
  for (std::size_t index = 0; index < plan.cells.size(); ++index) {
    const Model& cell = plan.cells[index];
    decide_cell(archive, cell);
    if (find(cell)->is_decided()) continue;
    for (const Schedule& schedule : plan.possible_schedules(cell))
      waiting_cells_[cell_id(plan, cell, schedule)] = index;
  }
}

void CellPlanner::update(Archive& archive, std::uint64_t id) {
  const auto waiting = waiting_cells_.find(id);
  if (waiting == waiting_cells_.end()) return;
  const Plan& plan = archive.manifest().plan;
  const Model& cell = plan.cells[waiting->second];
  const RunsByDoublings& awaited = find(cell)->awaited;
  const auto is_played = [&](const RunsByDoublings::value_type& trial) {
    return archive.finished(cell, plan.schedule_of(cell, trial.first))
        .missing_from({0, trial.second})
        .empty();
  };
  if (!awaited.empty() && std::ranges::all_of(awaited, is_played)) decide_cell(archive, cell);
}

void CellPlanner::decide_cell(Archive& archive, const Model& cell) {
  plans_[cell_key(cell)] = decide(archive.manifest().plan, cell, [&](int doublings, std::int64_t runs) {
    return judged_values(archive, cell, doublings, runs);
  });
}

const CellPlan* CellPlanner::find(const Model& cell) const {
  const auto found = plans_.empty() ? plans_.end() : plans_.find(cell_key(cell));
  return found == plans_.end() ? nullptr : &found->second;
}

RunValues CellPlanner::judged_values(Archive& archive, const Model& cell, int doublings, std::int64_t runs) {
  const Plan& plan = archive.manifest().plan;
  const Schedule schedule = plan.schedule_of(cell, doublings);
  const auto [entry, is_new] = judged_values_.try_emplace(cell_id(plan, cell, schedule));
  std::vector<double>& known = entry->second;
  if (is_new && plan.goals.settle > 0) known = archive.stored_pilot(cell, doublings);

  const RunRange wanted{std::ssize(known), runs};
  if (wanted.size() > 0 && archive.finished(cell, schedule).missing_from(wanted).empty()) {
    const RunColumn column = judged_column(plan.goals, cell);
    archive.read(cell, schedule, wanted, [&](const RunBlock& block) {
      const std::vector<double> values = block.column(column);
      known.insert(known.end(), values.begin(), values.end());
    });
  }
  return RunValues(known).first(std::min(std::ssize(known), runs));
}

void CellPlanner::release_memory() {
  waiting_cells_ = {};
  judged_values_ = {};
  for (auto& [key, plan] : plans_) plan.pilot.clear();
}

}  // namespace mg
