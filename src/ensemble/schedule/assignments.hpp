#pragma once

#include <deque>

#include "ensemble/schedule/scheduler.hpp"
#include "store/checkpoint/run_checkpoints.hpp"

namespace mg {

/// Who owes which runs. Each run that the Scheduler has dealt is owed by one worker, or waits here, until it
/// is saved. So a run counts once however often it is dealt. It knows nothing of MPI.
class Assignments {
 public:
  struct Deal {
    Batch batch;
    std::uint64_t cell_id = 0;
    std::optional<CheckpointId> from;  ///< the file that all its runs go on from
  };

  /// `on_dealt` hears of each batch of the Scheduler while there are saved states, with its part played.
  Assignments(const Plan& plan, Scheduler& scheduler, const RunCheckpoints& states, int ranks,
              std::function<void(const Batch&, double)> on_dealt);

  /// Runs that were saved together stay together, since only at one step can they be played side by side.
  /// The caller must assign it or put it back.
  std::optional<Deal> next();
  void put_back(const Batch& batch);
  void assign(int rank, const Deal& deal) { owed_[rank] = deal; }

  /// Its runs are those that the rank has yet to hand in.
  const Deal& owed_by(int rank) const { return owed_[rank]; }
  bool owes(int rank) const { return owed_[rank].batch.runs.size() > 0; }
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
  std::function<void(const Batch&, double)> on_dealt_;
  std::vector<Deal> owed_;     // by rank
  std::deque<Batch> waiting_;  // these go before the Scheduler's
};

}  // namespace mg
