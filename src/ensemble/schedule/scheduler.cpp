#include "ensemble/schedule/scheduler.hpp"

#include <cmath>
#include <utility>

#include "play/footprint.hpp"

namespace mg {
namespace {

/// With shorter batches, workers would mostly wait for rank 0. With longer ones, a slow node would delay the
/// end.
constexpr double shortest_batch_seconds = 0.005, longest_batch_seconds = 2;
/// A batch is this fraction of a worker's share of the remaining work, so cost estimates may be off
/// threefold.
constexpr double share_per_batch = 1.0 / 3;
/// With fewer bundles to play, an incomplete one would cost more than it saves in the merge.
constexpr std::int64_t min_bundles_to_align = 16;

}  // namespace

Scheduler::Scheduler(const Plan& plan, SavedRuns saved_runs, int workers, std::string_view simd)
    : plan_(plan),
      saved_runs_(std::move(saved_runs)),
      simd_(simd),
      cells_(plan.goals.any() ? plan.cells.size() : 0),
      workers_(workers) {
  for (std::size_t cell = 0; cell < plan.cells.size(); ++cell) {
    enqueue_cell(cell, saved_runs_.plan_of(plan.cells[cell]));
    if (!cells_.empty())
      estimate_.add(cells_[cell].estimate = estimate_work(plan, plan.cells[cell], saved_runs_, simd));
  }
  if (cells_.empty()) estimate_ = {plan.units() - units_left_, plan.units(), seconds_left_};
}

Scheduler::Scheduler(const Plan& plan, const std::function<RunSet(const Model&)>& finished, int workers,
                     std::string_view simd)
    : Scheduler(plan,
                SavedRuns{[finished](const Model& cell, const Schedule&) { return finished(cell); },
                          saved_runs_of(plan, nullptr).plan_of},
                workers, simd) {}

/// Replaces the cell's entries in the queue.
void Scheduler::enqueue_cell(std::size_t cell, const CellPlan& decided) {
  AdaptiveCell fixed;
  AdaptiveCell& open = cells_.empty() ? fixed : cells_[cell];
  open.awaited = decided.awaited;
  for (const QueueKey& key : std::exchange(open.queue_keys, {})) {
    if (const auto pending = queue_.extract(key))
      add_remaining(pending.mapped(), -pending.mapped().runs.size());
  }
  const Model& model = plan_.cells[cell];
  std::map<int, RunSet> taken = open.scheduled;
  for (const WorkRequest& request : work_requests_for(plan_, model, decided)) {
    for (const RunRange finished :
         saved_runs_.finished(model, plan_.schedule_of(model, request.doublings)).ranges())
      taken[request.doublings].add(finished);
    for (const RunRange gap : taken[request.doublings].missing_from(request.runs)) {
      for (const auto& [runs, schedule, recorded] : split_by_kind(plan_, model, request.doublings, gap)) {
        const PendingRuns pending{
            {cell, runs, run_seconds(model, schedule, recorded, simd_), schedule, recorded},
            runs_per_bundle(model, schedule, recorded, simd_),
            request.doublings,
            request.priority >= Priority::needed};
        // Cheap decisions come first, so that the estimate of the time left improves early.
        const double rank = request.priority == Priority::blocks_decision ? -pending.seconds_per_run
                                                                          : pending.seconds_per_run;
        queue_.emplace(open.queue_keys.emplace_back(request.priority, rank, entries_made_++), pending);
        add_remaining(pending, runs.size());
      }
    }
    taken[request.doublings].add(request.runs);
  }
}

void Scheduler::add_remaining(const PendingRuns& pending, std::int64_t runs) {
  if (!pending.is_needed) return;
  units_left_ += runs;
  seconds_left_ += static_cast<double>(runs) * pending.seconds_per_run;
}

std::optional<Batch> Scheduler::next_batch() {
  if (queue_.empty()) return std::nullopt;
  const auto top = std::prev(queue_.end());
  PendingRuns& pending = top->second;
  const double share =
      (pending.is_needed ? seconds_left_
                         : static_cast<double>(pending.runs.size()) * pending.seconds_per_run) /
      workers_;
  const auto runs_in = [&](double seconds) {
    return static_cast<std::int64_t>(std::clamp(std::ceil(seconds / pending.seconds_per_run), 1.0, 1e15));
  };
  std::int64_t runs =
      runs_in(std::clamp(share * share_per_batch, shortest_batch_seconds, longest_batch_seconds));
  // Full bundles are fastest, but a batch is not rounded up if that would leave other workers idle.
  runs =
      std::min((runs + pending.bundle - 1) / pending.bundle * pending.bundle, std::max(runs, runs_in(share)));

  // The merge copies a chunk of samples unchanged only if one block holds all its runs. Blocks end with a
  // bundle, so a long stretch of sampled runs starts with a short batch that brings the bundles in line with
  // the chunks.
  const std::int64_t misalignment = pending.runs.first % pending.bundle;
  if (pending.schedule.samples > 0 && misalignment > 0 &&
      pending.runs.size() >= min_bundles_to_align * pending.bundle)
    runs = std::min(runs, pending.bundle - misalignment);

  Batch batch = pending;
  batch.runs = pending.runs.within({0, pending.runs.first + runs});
  pending.runs.first = batch.runs.end;
  add_remaining(pending, -batch.runs.size());
  if (!cells_.empty()) cells_[batch.cell].scheduled[pending.doublings].add(batch.runs);
  if (pending.runs.size() == 0) queue_.erase(top);
  return batch;
}

void Scheduler::count_saved(const Batch& saved) {
  if (cells_.empty()) {
    const std::int64_t runs = saved.runs.size();
    return estimate_.add({runs, 0, -static_cast<double>(runs) * saved.seconds_per_run});
  }
  const Model& model = plan_.cells[saved.cell];
  AdaptiveCell& open = cells_[saved.cell];
  if (const CellPlan decided = saved_runs_.plan_of(model); decided.awaited != open.awaited)
    enqueue_cell(saved.cell, decided);
  estimate_.add(open.estimate, -1);
  estimate_.add(open.estimate = estimate_work(plan_, model, saved_runs_, simd_));
}

}  // namespace mg
