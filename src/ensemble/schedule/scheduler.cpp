#include "ensemble/schedule/scheduler.hpp"

#include <cmath>
#include <utility>

#include "play/footprint.hpp"

namespace mg {
namespace {

/// Shorter batches would be mostly waiting for rank 0. Longer ones would let a slow node hold up the end.
constexpr double shortest_batch_seconds = 0.005, longest_batch_seconds = 2;
/// A batch is this fraction of a player's share of what is left, which forgives estimates that far off.
constexpr double share_per_batch = 1.0 / 3;

}  // namespace

Scheduler::Scheduler(const Plan& plan, Ledger ledger, int players, std::string_view simd)
    : plan_(plan),
      ledger_(std::move(ledger)),
      simd_(simd),
      cells_(plan.goals.any() ? plan.cells.size() : 0),
      players_(players) {
  for (std::size_t cell = 0; cell < plan.cells.size(); ++cell) {
    pile_up(cell, ledger_.plan_of(plan.cells[cell]));
    if (!cells_.empty())
      outlook_.add(cells_[cell].outlook = outlook_of(plan, plan.cells[cell], ledger_, simd));
  }
  if (cells_.empty()) outlook_ = {plan.units() - units_left_, plan.units(), seconds_left_};
}

Scheduler::Scheduler(const Plan& plan, const std::function<RunSet(const Model&)>& finished, int players,
                     std::string_view simd)
    : Scheduler(plan,
                Ledger{[finished](const Model& cell, const Schedule&) { return finished(cell); },
                       ledger_of(plan, nullptr).plan_of},
                players, simd) {}

/// In place of the piles that the cell had.
void Scheduler::pile_up(std::size_t cell, const CellPlan& decided) {
  OpenCell fixed;
  OpenCell& open = cells_.empty() ? fixed : cells_[cell];
  open.awaited = decided.awaited;
  for (const Place& place : std::exchange(open.piles, {})) {
    if (const auto pile = piles_.extract(place)) count_left(pile.mapped(), -pile.mapped().runs.size());
  }
  const Model& model = plan_.cells[cell];
  std::map<int, RunSet> taken = open.dealt;
  for (const Wish& wish : wishes_for(plan_, model, decided)) {
    const Schedule schedule = plan_.schedule_of(model, wish.doublings);
    for (const RunRange finished : ledger_.finished(model, schedule).ranges())
      taken[wish.doublings].add(finished);
    const std::int64_t first_unrecorded = recorded_under(plan_, wish.doublings).end;
    for (const RunRange gap : taken[wish.doublings].missing_from(wish.runs)) {
      for (const bool recorded : {true, false}) {
        const RunRange runs =
            gap.within(recorded ? RunRange{0, first_unrecorded} : RunRange{first_unrecorded, Plan::all_runs});
        if (runs.size() == 0) continue;
        const Pile pile{{cell, runs, run_seconds(model, schedule, recorded, simd_), schedule, recorded},
                        runs_per_bundle(model, schedule, recorded, simd_),
                        wish.doublings,
                        wish.urgency >= Urgency::needed};
        // The cheap decisions come first, so that the guess of the time left is soon a good one.
        const double rank =
            wish.urgency == Urgency::holds_up_a_decision ? -pile.seconds_per_run : pile.seconds_per_run;
        piles_.emplace(open.piles.emplace_back(wish.urgency, rank, piles_made_++), pile);
        count_left(pile, runs.size());
      }
    }
    taken[wish.doublings].add(wish.runs);
  }
}

void Scheduler::count_left(const Pile& pile, std::int64_t runs) {
  if (!pile.is_needed) return;
  units_left_ += runs;
  seconds_left_ += static_cast<double>(runs) * pile.seconds_per_run;
}

std::optional<Batch> Scheduler::deal() {
  if (piles_.empty()) return std::nullopt;
  const auto top = std::prev(piles_.end());
  Pile& pile = top->second;
  const double share =
      (pile.is_needed ? seconds_left_ : static_cast<double>(pile.runs.size()) * pile.seconds_per_run) /
      players_;
  const auto runs_in = [&](double seconds) {
    return static_cast<std::int64_t>(std::clamp(std::ceil(seconds / pile.seconds_per_run), 1.0, 1e15));
  };
  std::int64_t runs =
      runs_in(std::clamp(share * share_per_batch, shortest_batch_seconds, longest_batch_seconds));
  // Whole bundles play fastest, unless making them whole would leave other players idle.
  runs = std::min((runs + pile.bundle - 1) / pile.bundle * pile.bundle, std::max(runs, runs_in(share)));

  Batch batch = pile;
  batch.runs = pile.runs.within({0, pile.runs.first + runs});
  pile.runs.first = batch.runs.end;
  count_left(pile, -batch.runs.size());
  if (!cells_.empty()) cells_[batch.cell].dealt[pile.doublings].add(batch.runs);
  if (pile.runs.size() == 0) piles_.erase(top);
  return batch;
}

void Scheduler::count_saved(const Batch& saved) {
  if (cells_.empty()) {
    const std::int64_t runs = saved.runs.size();
    return outlook_.add({runs, 0, -static_cast<double>(runs) * saved.seconds_per_run});
  }
  const Model& model = plan_.cells[saved.cell];
  OpenCell& open = cells_[saved.cell];
  if (const CellPlan decided = ledger_.plan_of(model); decided.awaited != open.awaited)
    pile_up(saved.cell, decided);
  outlook_.add(open.outlook, -1);
  outlook_.add(open.outlook = outlook_of(plan_, model, ledger_, simd_));
}

}  // namespace mg
