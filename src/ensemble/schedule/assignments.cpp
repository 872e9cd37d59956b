#include "ensemble/schedule/assignments.hpp"

#include "store/format/run_block.hpp"

namespace mg {

Assignments::Assignments(const Plan& plan, Scheduler& scheduler, const RunCheckpoints& states, int ranks,
                         std::function<void(const Batch&, double)> on_scheduled)
    : plan_(plan),
      scheduler_(scheduler),
      states_(states),
      on_scheduled_(std::move(on_scheduled)),
      outstanding_(ranks) {}

std::uint64_t Assignments::id_of(const Batch& batch) const {
  return cell_id(plan_, plan_.cells[batch.cell], batch.schedule);
}

std::optional<Batch> Assignments::take() {
  if (!requeued_.empty()) {
    const Batch batch = requeued_.front();
    requeued_.pop_front();
    return batch;
  }
  const std::optional<Batch> batch = scheduler_.next_batch();
  if (batch && !states_.empty()) on_scheduled_(*batch, states_.fraction_done(id_of(*batch), batch->runs));
  return batch;
}

std::optional<Assignments::Assignment> Assignments::next() {
  const std::optional<Batch> first = take();
  if (!first) return std::nullopt;
  Assignment assignment{*first, id_of(*first), {}};
  RunRange& runs = assignment.batch.runs;
  assignment.from = states_.latest(assignment.cell_id, runs.first);
  const RunRange alike = states_.runs_with_same_checkpoint(assignment.cell_id, runs.first);
  while (assignment.from && runs.end < alike.end) {
    const std::optional<Batch> more = take();
    if (!more) break;
    if (more->runs.first != runs.end || more->recorded != first->recorded ||
        id_of(*more) != assignment.cell_id) {
      requeue(*more);
      break;
    }
    runs.end = more->runs.end;
  }
  Batch rest = assignment.batch;
  rest.runs.first = alike.end;
  requeue(rest);
  runs = runs.within(alike);
  return assignment;
}

void Assignments::requeue(const Batch& batch) {
  if (batch.runs.size() > 0) requeued_.push_front(batch);
}

bool Assignments::is_due(int rank, const RecordHeader& record) const {
  const RunRange expected = outstanding_[rank].batch.runs;
  return has_outstanding(rank) && record.cell == outstanding_[rank].cell_id &&
         record.runs.within(expected) == record.runs;
}

void Assignments::count_saved(int rank, RunRange runs) {
  Batch saved = outstanding_[rank].batch;
  saved.runs = runs;
  outstanding_[rank].batch.runs.first = runs.end;
  scheduler_.count_saved(saved);
}

void Assignments::release(int rank) { requeue(std::exchange(outstanding_[rank], {}).batch); }

}  // namespace mg
