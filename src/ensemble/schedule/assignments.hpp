// Tracks which worker is playing which runs.
#pragma once

#include <deque>

#include "ensemble/schedule/scheduler.hpp"
#include "store/checkpoint/run_checkpoints.hpp"

namespace mg {

/// Until it is saved, each scheduled run is either assigned to one worker or queued here. A run therefore
/// counts once, however often it is reassigned.
class Assignments {
 public:
  struct Assignment {
    Batch batch;
    std::uint64_t cell_id = 0;
    std::optional<CheckpointId> from;  ///< the checkpoint that all its runs resume from
  };

  /// While there are checkpoints, `on_scheduled` is called with each new batch and the fraction of it that is
  /// already played, summed over its runs.
  Assignments(const Plan& plan, Scheduler& scheduler, const RunCheckpoints& states, int ranks,
              std::function<void(const Batch&, double)> on_scheduled);

  /// Runs that were checkpointed together stay together, since a bundle's runs must all be at the same step.
  /// The caller must assign or requeue the result.
  std::optional<Assignment> next();
  void requeue(const Batch& batch);
  void assign(int rank, const Assignment& assignment) { outstanding_[rank] = assignment; }

  /// The part of the rank's assignment that it has not returned yet.
  const Assignment& outstanding(int rank) const { return outstanding_[rank]; }
  bool has_outstanding(int rank) const { return outstanding_[rank].batch.runs.size() > 0; }
  /// Whether the rank is expected to return this record. If not, its runs have been reassigned.
  bool is_due(int rank, const RecordHeader& record) const;
  /// Call for a record of results for which is_due() was true.
  void count_saved(int rank, RunRange runs);
  /// Requeues the rank's outstanding runs.
  void release(int rank);

 private:
  std::optional<Batch> take();
  std::uint64_t id_of(const Batch& batch) const;

  const Plan& plan_;
  Scheduler& scheduler_;
  const RunCheckpoints& states_;
  std::function<void(const Batch&, double)> on_scheduled_;
  std::vector<Assignment> outstanding_;  // by rank
  std::deque<Batch> requeued_;           // assigned before any new batch of the Scheduler
};

}  // namespace mg
