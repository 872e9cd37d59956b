// Works out which runs to request for a cell whose schedule or number of runs depends on its results.
#pragma once

#include <functional>

#include "job/cell_plan.hpp"

namespace mg {

class Archive;

/// A view of the saved runs, and of the plan that they imply for each cell.
struct SavedRuns {
  std::function<RunSet(const Model&, const Schedule&)> finished;
  std::function<CellPlan(const Model&)> plan_of;
};

/// Without an archive, no run is saved. Both arguments must outlive the result.
SavedRuns saved_runs_of(const Plan& plan, const Archive* archive);

/// `speculative` and `likely` runs go only to otherwise idle ranks, and are discarded if they are not needed.
enum class Priority { speculative, likely, needed, blocks_decision };

struct WorkRequest {
  Priority priority;
  int doublings;
  RunRange runs;
};

/// Returns the requests by falling priority. They overlap, and include runs that are already saved.
std::vector<WorkRequest> work_requests_for(const Plan& plan, const Model& cell, const CellPlan& decided);

/// The runs that are recorded under this schedule. Pilot runs are recorded too, since they may be kept.
RunRange recorded_range(const Plan& plan, int doublings);

/// Consecutive runs that are played alike: all recorded or none, and all sampled or none.
struct UniformRuns {
  RunRange runs;
  Schedule schedule;  ///< without samples past --sample-runs
  bool recorded = false;
};

/// Splits runs of a cell at --record-runs and at --sample-runs. No part is empty.
std::vector<UniformRuns> split_by_kind(const Plan& plan, const Model& cell, int doublings, RunRange runs);

/// The progress of a cell or a job. While a cell is undecided, only `runs_done` is exact.
struct WorkEstimate {
  std::int64_t runs_done = 0, runs = 0;
  double seconds_left = 0;
  std::int64_t undecided_cells = 0;

  /// Subtracts if `sign` is -1.
  void add(const WorkEstimate& other, int sign = 1);
  bool is_done() const { return undecided_cells == 0 && runs_done == runs; }
};

WorkEstimate estimate_work(const Plan& plan, const Model& cell, const SavedRuns& saved_runs,
                           std::string_view simd);

}  // namespace mg
