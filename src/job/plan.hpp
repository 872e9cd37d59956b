// The Plan of a job, which is its cells, runs and schedules; the names and the order of the cells; and
// whether one plan can resume another.
#pragma once

#include <array>
#include <cstdint>
#include <limits>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "base/run_set.hpp"
#include "job/goals.hpp"
#include "job/parse/step_count.hpp"
#include "mg/model.hpp"
#include "model/parameters.hpp"

namespace mg {

/// Everything that decides the datasets of a job.
struct Plan {
  static constexpr std::int64_t all_runs = std::numeric_limits<std::int64_t>::max();

  std::vector<Model> cells;
  std::uint64_t seed = 1;
  std::int64_t first_run = 0, runs = 0;
  std::int64_t record_runs = 0;
  Schedule schedule;  ///< The part that does not grow with P. See schedule_of().
  std::int64_t transient_per_history = 0, steps_per_history = 0;
  Goals goals = {};  ///< If there are any, a cell's CellPlan gives its schedule and its runs.

  std::int64_t sample_runs = all_runs;  ///< Only the runs numbered below this take samples.

  StepCount transient() const { return {schedule.transient, transient_per_history}; }
  StepCount steps() const { return {schedule.steps, steps_per_history}; }
  bool grows_with_histories() const { return transient_per_history > 0 || steps_per_history > 0; }
  /// The cell's schedule, doubled this many times. --settle uses doublings above 0, and its pilot also those
  /// below 0. A cell records no more steps than it measures.
  Schedule schedule_of(const Model& cell, int doublings = 0) const;
  /// The most doublings that stay within --settle-cap; 0 without --settle.
  int max_doublings(const Model& cell) const;
  Schedule longest_schedule(const Model& cell) const { return schedule_of(cell, max_doublings(cell)); }
  /// Every schedule under which a run of the cell may be played.
  std::vector<Schedule> possible_schedules(const Model& cell) const;

  RunRange run_range() const { return {first_run, first_run + runs}; }
  /// The runs that are recorded, or those that are not.
  RunRange runs_by_recording(bool recorded) const {
    return run_range().within(recorded ? RunRange{0, record_runs} : RunRange{record_runs, all_runs});
  }
  std::int64_t recorded_runs() const { return runs_by_recording(true).size(); }
  static std::string cap_text(std::int64_t cap) { return cap == all_runs ? "all" : std::to_string(cap); }
  std::string record_runs_text() const { return cap_text(record_runs); }
  RunRange runs_by_sampling(bool sampled) const {
    const std::int64_t cap = schedule.samples > 0 ? sample_runs : 0;
    return run_range().within(sampled ? RunRange{0, cap} : RunRange{cap, all_runs});
  }
  std::int64_t sampled_runs() const { return runs_by_sampling(true).size(); }
  /// The runs below --sample-runs with their schedule, and the others with that schedule less its samples.
  std::array<std::pair<RunRange, Schedule>, 2> split_at_sample_cap(RunRange range,
                                                                   const Schedule& full) const;
  /// The number of runs in all cells. Under --target-error it is an upper bound.
  std::int64_t units() const { return std::ssize(cells) * runs; }
};

/// The order of one game's cells: by N, then m, then s, then the other parameters.
bool comes_before(const Model& a, const Model& b);

/// The parameters beyond N, m and s in which the cells differ.
std::vector<const Parameter*> swept_parameters(std::span<const Model> cells);

/// Names such as "N101_m5_s2", with the swept parameters appended: "N101_m5_s2_fss_theta0.1".
std::vector<std::string> cell_names(std::span<const Model> cells);

/// Whether cell_names() gives the cell this name in some job.
bool is_cell_name(std::string_view name, const Model& cell);

/// Why `wanted` cannot resume `stored`, with one line for each difference. Empty if it only adds runs or
/// cells, or tightens its goals.
std::vector<std::string> resume_conflicts(const Plan& stored, const Plan& wanted);

/// Whether `wanted` asks for nothing beyond `stored`. The two must have no resume_conflicts().
bool adds_no_work(const Plan& stored, const Plan& wanted);

}  // namespace mg
