// Decides which runs to play next, and in what batches. It does not use MPI, so a simulation can drive it.
#pragma once

#include <functional>
#include <map>
#include <optional>
#include <vector>

#include "base/run_set.hpp"
#include "ensemble/schedule/work_requests.hpp"
#include "job/plan.hpp"

namespace mg {

/// Consecutive runs of one cell, all recorded or none.
struct Batch {
  std::size_t cell = 0;
  RunRange runs;
  double seconds_per_run = 0;  ///< estimated
  Schedule schedule = {};
  bool recorded = false;
};

/// Up to this many ranks, rank 0 runs a worker beside the dispatcher.
inline constexpr int max_ranks_with_working_root = 32;
inline int worker_count(int ranks) { return ranks <= max_ranks_with_working_root ? ranks : ranks - 1; }

/// Schedules the runs of highest priority first, and among those the most expensive. Batches shrink toward
/// the end of the job. The plan must outlive the scheduler.
class Scheduler {
 public:
  Scheduler(const Plan& plan, SavedRuns saved_runs, int workers, std::string_view simd = "auto");
  /// For a plan without goals.
  Scheduler(const Plan& plan, const std::function<RunSet(const Model&)>& finished, int workers,
            std::string_view simd = "auto");

  /// Returns nothing if no runs are available. More can become available only when runs are saved.
  std::optional<Batch> next_batch();
  /// `saved` is the part of a scheduled batch that has just been saved. Each run must be counted once.
  void count_saved(const Batch& saved);
  /// Whether every run that the job needs has been saved. Speculative runs may still be in progress.
  bool is_done() const { return estimate_.is_done(); }
  const WorkEstimate& estimate() const { return estimate_; }

  /// These count the runs that are known to be needed and are not scheduled yet.
  std::int64_t units_left() const { return units_left_; }
  double seconds_left() const { return seconds_left_; }

 private:
  struct PendingRuns : Batch {
    int bundle = 1, doublings = 0;
    bool is_needed = true;
  };
  /// Priority, order by cost, and order of insertion. The largest key is scheduled first.
  using QueueKey = std::tuple<Priority, double, std::int64_t>;

  /// A cell whose work requests change as its results arrive.
  struct AdaptiveCell {
    RunsByDoublings awaited;
    WorkEstimate estimate;
    std::vector<QueueKey> queue_keys;
    std::map<int, RunSet> scheduled;  // by doublings
  };

  void enqueue_cell(std::size_t cell, const CellPlan& decided);
  void add_remaining(const PendingRuns& pending, std::int64_t runs);

  const Plan& plan_;
  SavedRuns saved_runs_;
  std::string simd_;
  std::map<QueueKey, PendingRuns> queue_;
  std::int64_t entries_made_ = 0;
  std::vector<AdaptiveCell> cells_;  // empty if the plan has no goals
  WorkEstimate estimate_;
  int workers_;
  std::int64_t units_left_ = 0;
  double seconds_left_ = 0;
};

}  // namespace mg
