// The schedule and the number of runs that --settle and --target-error choose for one cell. They are a pure
// function of the job and of the judged column in a fixed order of runs. So no decision is checkpointed: a
// job that resumes derives it again from the finished runs.
#pragma once

#include <cstdint>
#include <functional>
#include <map>

#include "job/convergence.hpp"
#include "job/plan.hpp"

namespace mg {

/// The pilot of --settle plays the runs from 0 on, whatever --first-run is, so that all shards decide alike.
inline constexpr std::int64_t min_pilot_runs = 32, max_pilot_runs = 512;

/// A number of runs from 0 on for each schedule, which is given by its doublings; see Plan::schedule_of().
using RunsByDoublings = std::map<int, std::int64_t>;

enum class Settled { not_requested, yes, reached_cap, not_yet_known };

struct CellPlan {
  /// The doublings of the chosen schedule. Until it is chosen, those of the longest one that was too short.
  int doublings = 0;
  Schedule schedule = {};
  std::int64_t runs = 0;  ///< An estimate until is_decided().
  Settled settled = Settled::not_requested;
  bool misses_target = false;  ///< Whether the error is above --target-error even with all of --runs.

  RunsByDoublings pilot = {};    ///< The runs on which the choice of the schedule rests.
  RunsByDoublings awaited = {};  ///< The runs that the next decision needs.
  int likely_doublings = 0;      ///< An estimate of the final doublings, for scheduling speculative work.

  bool is_decided() const { return awaited.empty(); }
};

/// Returns the judged column of this many runs from 0 on, or of fewer if they are not all finished.
using RunValueSource = std::function<RunValues(int doublings, std::int64_t runs)>;

/// Decides as much as the finished runs allow. Runs that no decision needs have no effect.
CellPlan decide(const Plan& plan, const Model& cell, const RunValueSource& source);

/// The cell's plan before any run is played. For a job without goals it is final.
CellPlan initial_cell_plan(const Plan& plan, const Model& cell);

/// The job's plan with one cell's schedule and runs, and without cells or goals.
Plan plan_for_cell(const Plan& plan, const CellPlan& cell);

}  // namespace mg
