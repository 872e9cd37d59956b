#include "ensemble/schedule/work_requests.hpp"

#include "play/footprint.hpp"
#include "store/archive.hpp"

namespace mg {

SavedRuns saved_runs_of(const Plan& plan, const Archive* archive) {
  return {[archive](const Model& cell, const Schedule& schedule) {
            return archive ? archive->finished(cell, schedule) : RunSet{};
          },
          [&plan, archive](const Model& cell) {
            return archive && plan.goals.any() ? archive->plan_of(cell) : initial_cell_plan(plan, cell);
          }};
}

std::vector<WorkRequest> work_requests_for(const Plan& plan, const Model& cell, const CellPlan& decided) {
  using enum Priority;
  const auto own_runs = [&](std::int64_t runs) {
    return RunRange{plan.first_run, plan.first_run + std::min(runs, plan.runs)};
  };
  if (decided.is_decided()) return {{needed, decided.doublings, own_runs(decided.runs)}};

  std::vector<WorkRequest> requests;
  for (const auto& [doublings, runs] : decided.awaited)
    requests.push_back({blocks_decision, doublings, {0, runs}});
  const auto [tried, runs] = *decided.awaited.rbegin();
  // An error estimated from few runs is unreliable, so extrapolate at most 16-fold.
  const std::int64_t expected_runs =
      plan.goals.target_error > 0 ? std::min(decided.runs, 16 * runs) : decided.runs;
  if (decided.settled != Settled::not_yet_known) {
    // Before the first sample size is reached, the expected number is still all of --runs.
    if (runs > next_sample_size(0))
      requests.push_back({needed, tried, own_runs(std::min(expected_runs / 2, 4 * runs))});
    requests.push_back({likely, tried, own_runs(expected_runs)});
    requests.push_back({speculative, tried, own_runs(2 * std::max(expected_runs, runs))});
    return requests;
  }
  const int late = decided.pilot.rbegin()->first, most = plan.max_doublings(cell);
  for (int doublings = late + 1; doublings <= std::min(late + 2, most); ++doublings)
    requests.push_back(
        {doublings <= decided.likely_doublings ? likely : speculative, doublings, {0, min_pilot_runs}});
  for (int doublings = late - 2; doublings <= late; ++doublings)
    requests.push_back({speculative, doublings, {0, std::min(2 * runs, max_pilot_runs)}});
  if (decided.likely_doublings == late) requests.push_back({speculative, late, own_runs(expected_runs)});
  std::ranges::stable_sort(requests, std::greater(), &WorkRequest::priority);
  return requests;
}

RunRange recorded_range(const Plan& plan, int doublings) {
  return {0, doublings >= 0 && plan.recorded_runs() > 0 ? plan.record_runs : 0};
}

std::vector<UniformRuns> split_by_kind(const Plan& plan, const Model& cell, int doublings, RunRange runs) {
  const RunRange recorded = recorded_range(plan, doublings);
  std::vector<UniformRuns> parts;
  for (const auto& [range, schedule] : plan.split_at_sample_cap(runs, plan.schedule_of(cell, doublings))) {
    parts.push_back({range.within(recorded), schedule, true});
    parts.push_back({range.within({recorded.end, Plan::all_runs}), schedule, false});
  }
  std::erase_if(parts, [](const UniformRuns& part) { return part.runs.size() == 0; });
  return parts;
}

void WorkEstimate::add(const WorkEstimate& other, int sign) {
  runs_done += sign * other.runs_done;
  runs += sign * other.runs;
  seconds_left += sign * other.seconds_left;
  undecided_cells += sign * other.undecided_cells;
}

WorkEstimate estimate_work(const Plan& plan, const Model& cell, const SavedRuns& saved_runs,
                           std::string_view simd) {
  const CellPlan decided = saved_runs.plan_of(cell);
  const RunRange own = plan_for_cell(plan, decided).run_range();
  std::map<int, RunSet> expected;
  expected[decided.likely_doublings].add(own);
  for (const auto& [doublings, runs] : decided.awaited) expected[doublings].add({0, runs});
  if (decided.settled == Settled::not_yet_known) {
    for (int doublings = decided.pilot.rbegin()->first + 1; doublings <= decided.likely_doublings;
         ++doublings)
      expected[doublings].add({0, min_pilot_runs});
  }

  WorkEstimate estimate{0, own.size(), 0, decided.is_decided() ? 0 : 1};
  for (const auto& [doublings, runs] : expected) {
    const Schedule schedule = plan.schedule_of(cell, doublings);
    const RunSet finished = saved_runs.finished(cell, schedule);
    if (doublings == decided.likely_doublings) estimate.runs_done = finished.within(own).size();
    for (const RunRange range : runs.ranges()) {
      for (const RunRange gap : finished.missing_from(range)) {
        for (const UniformRuns& part : split_by_kind(plan, cell, doublings, gap)) {
          estimate.seconds_left +=
              static_cast<double>(part.runs.size()) * run_seconds(cell, part.schedule, part.recorded, simd);
        }
      }
    }
  }
  return estimate;
}

}  // namespace mg
