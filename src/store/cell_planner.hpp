// Applies --settle and --target-error to the runs in an archive as they are saved.
#pragma once

#include <unordered_map>

#include "job/cell_plan.hpp"

namespace mg {

class Archive;

/// Keeps each cell's CellPlan up to date with the runs in an archive, reading each run's judged value once.
class CellPlanner {
 public:
  /// Decides every cell of the archive's job, as far as its runs allow.
  void start(Archive& archive);
  /// Call it after runs with this cell_id() have been saved.
  void update(Archive& archive, std::uint64_t id);

  /// Returns null before start().
  const CellPlan* find(const Model& cell) const;
  /// Implements a RunValueSource.
  RunValues judged_values(Archive& archive, const Model& cell, int doublings, std::int64_t runs);

  /// Frees everything except what find() needs.
  void release_memory();

 private:
  void decide_cell(Archive& archive, const Model& cell);

  std::unordered_map<std::string, CellPlan> plans_;               // by cell_key
  std::unordered_map<std::uint64_t, std::size_t> waiting_cells_;  // by the cell_id of what they wait for
  std::unordered_map<std::uint64_t, std::vector<double>> judged_values_;  // by cell_id, from run 0 on
};

}  // namespace mg
