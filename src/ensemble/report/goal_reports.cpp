#include "ensemble/report/goal_reports.hpp"

#include <fmt/format.h>

#include "base/console.hpp"
#include "play/footprint.hpp"
#include "store/archive.hpp"

namespace mg {
namespace {

std::string schedule_text(const Schedule& schedule) {
  return fmt::format("{} + {} steps", schedule.transient, schedule.steps);
}

}  // namespace

std::string cell_note(const Plan& plan, const CellPlan& cell) {
  if (!plan.goals.any() && !plan.grows_with_histories()) return "";
  if (cell.settled == Settled::not_yet_known)
    return fmt::format("  schedule undecided: a pilot of {} runs is to try {} times the given one",
                       cell.awaited.rbegin()->second, std::int64_t{1} << cell.pilot.rbegin()->first);
  return fmt::format("  {}{}{}", schedule_text(cell.schedule),
                     cell.settled == Settled::yes           ? ", settled"
                     : cell.settled == Settled::reached_cap ? ", not settled at the cap"
                                                            : "",
                     !cell.is_decided()   ? ", runs undecided"
                     : cell.misses_target ? ", error above the target"
                                          : "");
}

std::string runs_text(const Plan& plan) {
  return (plan.goals.target_error > 0 ? "up to " : "") + count_text(plan.runs, "run");
}

std::string runs_done_text(const Archive& archive) {
  const Plan& plan = archive.manifest().plan;
  const bool guessed = plan.goals.any() && !std::ranges::all_of(plan.cells, [&](const Model& cell) {
                         return archive.plan_of(cell).is_decided();
                       });
  return fmt::format("{} of {}{}", archive.finished_units(), guessed ? "about " : "", archive.units());
}

std::string undecided_cells_note(const Plan& plan, const SavedRuns& saved_runs, std::string_view simd) {
  if (!plan.goals.any()) return "";
  std::int64_t undecided = 0;
  double least = 0, most = 0;
  for (const Model& cell : plan.cells) {
    const CellPlan decided = saved_runs.plan_of(cell);
    const auto seconds = [&](int doublings, RunRange runs) {
      const Schedule schedule = plan.schedule_of(cell, doublings);
      return static_cast<double>(runs.size() - saved_runs.finished(cell, schedule).within(runs).size()) *
             run_seconds(cell, schedule, false, simd);
    };
    if (decided.is_decided()) {
      const double known = estimate_work(plan, cell, saved_runs, simd).seconds_left;
      least += known;
      most += known;
      continue;
    }
    ++undecided;
    for (const auto& [doublings, runs] : decided.awaited) least += seconds(doublings, {0, runs});
    const bool may_grow = decided.settled == Settled::not_yet_known;
    const int longest = may_grow ? plan.max_doublings(cell) : decided.doublings;
    most += seconds(longest, plan.run_range());
    for (int doublings = -2; may_grow && doublings <= longest; ++doublings)
      most += seconds(doublings, {0, max_pilot_runs});
  }
  if (undecided == 0) return "";
  return fmt::format(
      "The units, core-hours and file size are a guess: the results have yet to decide {}.\n"
      "It takes at least {:.3g} core-hours, and at most {:.3g} if every such cell goes to its caps. "
      "Play it for a while with --time-limit, and ask again for a better guess.\n",
      count_text(undecided, "cell"), least / 3600, most / 3600);
}

Warnings missed_goals(const Plan& plan, const SavedRuns& saved_runs) {
  if (!plan.goals.any()) return {};
  const std::vector<std::string> names = cell_names(plan.cells);
  std::vector<std::string> unsettled, imprecise;
  for (std::size_t cell = 0; cell < names.size(); ++cell) {
    const CellPlan decided = saved_runs.plan_of(plan.cells[cell]);
    if (decided.settled == Settled::reached_cap) unsettled.push_back(names[cell]);
    if (decided.misses_target) imprecise.push_back(names[cell]);
  }
  Warnings warnings;
  if (!unsettled.empty()) {
    warnings.push_back(fmt::format(
        "not shown to be within {} of the long-time limit by the cap of {} steps: {}. To "
        "continue, run the same command with a higher --settle-cap",
        percent_text(plan.goals.settle), plan.goals.settle_cap.text(), abbreviated_list(unsettled)));
  }
  if (!imprecise.empty()) {
    warnings.push_back(fmt::format(
        "the error of {} is still above {} after {}: {}. To continue, run the same command with more --runs",
        plan.goals.column, percent_text(plan.goals.target_error), count_text(plan.runs, "run"),
        abbreviated_list(imprecise)));
  }
  return warnings;
}

}  // namespace mg
