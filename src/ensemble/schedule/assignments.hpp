#pragma once

#include <deque>

#include "ensemble/schedule/scheduler.hpp"
#include "store/checkpoint/run_checkpoints.hpp"

namespace mg {

/// Who owes which runs. Each run that the Scheduler has dealt is owed by one worker, or waits here, until it
/// is saved. So a run counts once however often it is dealt. It knows nothing of MPI.
class Assignments {
 public:
  struct Assignment {
    Batch batch;
    std::uint64_t cell_id = 0;
    std::optional<CheckpointId> from;  ///< the file that all its runs go on from
  };

  /// `on_scheduled` hears of each batch of the Scheduler while there are saved states, with its part played.
  Assignments(const Plan& plan, Scheduler& scheduler, const RunCheckpoints& states, int ranks,
              std::function<void(const Batch&, double)> on_scheduled);

  /// Runs that were saved together stay together, since only at one step can they be played side by side.
  /// The caller must assign it or put it back.
  std::optional<Assignment> next();
  void requeue(const Batch& batch);
  void assign(int rank, const Assignment& assignment) { outstanding_[rank] = assignment; }

  /// Its runs are those that the rank has yet to hand in.
  const Assignment& outstanding(int rank) const { return outstanding_[rank]; }
  bool has_outstanding(int rank) const { return outstanding_[rank].batch.runs.size() > 0; }
  /// Whether a record is of the next runs that the rank owes. If not, it comes late, and they are another's.
  bool is_due(int rank, const RecordHeader& record) const;
  /// For a block that was due.
  void count_saved(int rank, RunRange runs);
  /// What the rank owes is dealt again.
  void release(int rank);

 private:
  std::optional<Batch> take();
  std::uint64_t id_of(const Batch& batch) const;

  const Plan& plan_;
  Scheduler& scheduler_;
  const RunCheckpoints& states_;
  std::function<void(const Batch&, double)> on_scheduled_;
  std::vector<Assignment> outstanding_;  // by rank
  std::deque<Batch> requeued_;           // these go before the Scheduler's
};

}  // namespace mg
