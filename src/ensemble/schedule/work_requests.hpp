// What is worth playing for a cell whose schedule or number of runs depends on its results.
#pragma once

#include <functional>

#include "job/cell_plan.hpp"

namespace mg {

class Archive;

/// What has been saved, and what follows from it.
struct SavedRuns {
  std::function<RunSet(const Model&, const Schedule&)> finished;
  std::function<CellPlan(const Model&)> plan_of;
};

/// With no archive, nothing has been played. Both must outlive the ledger.
SavedRuns saved_runs_of(const Plan& plan, const Archive* archive);

/// A guess is played only by a rank that would else be idle. If it proves needless, no file shows it.
enum class Priority { speculative, likely, needed, blocks_decision };

struct WorkRequest {
  Priority priority;
  int doublings;
  RunRange runs;
};

/// The most urgent first. They overlap, and include what has been played.
std::vector<WorkRequest> work_requests_for(const Plan& plan, const Model& cell, const CellPlan& decided);

/// The runs that are recorded under this schedule. A pilot is played as the job's own runs are, which it may
/// come to be.
RunRange recorded_range(const Plan& plan, int doublings);

/// How far a cell or a job has come. All but `runs_done` is a guess while a cell is undecided.
struct WorkEstimate {
  std::int64_t runs_done = 0, runs = 0;
  double seconds_left = 0;
  std::int64_t undecided_cells = 0;

  /// Adds another, or takes it away.
  void add(const WorkEstimate& other, int sign = 1);
  bool is_done() const { return undecided_cells == 0 && runs_done == runs; }
};

WorkEstimate estimate_work(const Plan& plan, const Model& cell, const SavedRuns& saved_runs,
                           std::string_view simd);

}  // namespace mg
