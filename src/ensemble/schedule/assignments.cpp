#include "ensemble/schedule/assignments.hpp"

#include "store/format/run_block.hpp"

namespace mg {

Assignments::Assignments(const Plan& plan, Scheduler& scheduler, const RunCheckpoints& states, int ranks,
                         std::function<void(const Batch&, double)> on_dealt)
    : plan_(plan), scheduler_(scheduler), states_(states), on_dealt_(std::move(on_dealt)), owed_(ranks) {}

std::uint64_t Assignments::id_of(const Batch& batch) const {
  return cell_id(plan_, plan_.cells[batch.cell], batch.schedule);
}

std::optional<Batch> Assignments::take() {
  if (!waiting_.empty()) {
    const Batch batch = waiting_.front();
    waiting_.pop_front();
    return batch;
  }
  const std::optional<Batch> batch = scheduler_.deal();
  if (batch && !states_.empty()) on_dealt_(*batch, states_.fraction_done(id_of(*batch), batch->runs));
  return batch;
}

std::optional<Assignments::Deal> Assignments::next() {
  const std::optional<Batch> first = take();
  if (!first) return std::nullopt;
  Deal deal{*first, id_of(*first), {}};
  RunRange& runs = deal.batch.runs;
  deal.from = states_.latest(deal.cell_id, runs.first);
  const RunRange alike = states_.runs_with_same_checkpoint(deal.cell_id, runs.first);
  while (deal.from && runs.end < alike.end) {
    const std::optional<Batch> more = take();
    if (!more) break;
    if (more->runs.first != runs.end || more->recorded != first->recorded || id_of(*more) != deal.cell_id) {
      put_back(*more);
      break;
    }
    runs.end = more->runs.end;
  }
  Batch rest = deal.batch;
  rest.runs.first = alike.end;
  put_back(rest);
  runs = runs.within(alike);
  return deal;
}

void Assignments::put_back(const Batch& batch) {
  if (batch.runs.size() > 0) waiting_.push_front(batch);
}

bool Assignments::is_due(int rank, const RecordHeader& record) const {
  const RunRange owed = owed_[rank].batch.runs;
  return owes(rank) && record.cell == owed_[rank].cell_id && record.runs.within(owed) == record.runs;
}

void Assignments::count_saved(int rank, RunRange runs) {
  Batch saved = owed_[rank].batch;
  saved.runs = runs;
  owed_[rank].batch.runs.first = runs.end;
  scheduler_.count_saved(saved);
}

void Assignments::release(int rank) { put_back(std::exchange(owed_[rank], {}).batch); }

}  // namespace mg
