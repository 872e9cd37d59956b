// The dealing policy. It knows nothing of MPI, so that a simulation can drive it too.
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

/// Up to this many ranks, rank 0 plays as well as deals.
inline constexpr int max_ranks_with_working_root = 32;
inline int worker_count(int ranks) { return ranks <= max_ranks_with_working_root ? ranks : ranks - 1; }

/// The units still to be played: the most urgent and then the dearest first, in batches that shrink toward
/// the end. The plan must outlive it.
class Scheduler {
 public:
  Scheduler(const Plan& plan, SavedRuns saved_runs, int workers, std::string_view simd = "auto");
  /// For a plan without goals.
  Scheduler(const Plan& plan, const std::function<RunSet(const Model&)>& finished, int workers,
            std::string_view simd = "auto");

  /// Nothing if there is nothing to give just now. That can change only when runs are saved.
  std::optional<Batch> next_batch();
  /// `saved` is a dealt batch, cut to runs that the ledger has just gained. Each run comes once.
  void count_saved(const Batch& saved);
  /// Whether every run that the job needs has been saved. Runs that were dealt on a guess may still be out.
  bool is_done() const { return estimate_.is_done(); }
  const WorkEstimate& estimate() const { return estimate_; }

  /// Of what is known to be needed, and is not dealt.
  std::int64_t units_left() const { return units_left_; }
  double seconds_left() const { return seconds_left_; }

 private:
  struct PendingRuns : Batch {
    int bundle = 1, doublings = 0;
    bool is_needed = true;
  };
  /// Urgency, rank by cost, and the order of their making: the last is dealt first.
  using QueueKey = std::tuple<Priority, double, std::int64_t>;

  /// A cell whose wishes can change.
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
  std::vector<AdaptiveCell> cells_;  // none without goals
  WorkEstimate estimate_;
  int workers_;
  std::int64_t units_left_ = 0;
  double seconds_left_ = 0;
};

}  // namespace mg
