// What --settle and --target-error make of one cell. It is a pure function of the job and of σ1 in a fixed
// order of runs, so no decision is saved: after any stop it follows again from the runs that are.
#pragma once

#include <functional>
#include <map>

#include "job/convergence.hpp"
#include "job/plan.hpp"

namespace mg {

/// The pilot of --settle is the runs from 0 on, whatever the job's own are, so that shards decide alike.
inline constexpr std::int64_t min_pilot_runs = 32, max_pilot_runs = 512;

/// The number of runs from 0 on, by the doublings of their schedule; see Plan::schedule_of().
using RunsByDoublings = std::map<int, std::int64_t>;

enum class Settled { not_requested, yes, reached_cap, not_yet_known };

struct CellPlan {
  /// While that is not yet known, the longest schedule that has been found too short.
  int doublings = 0;
  Schedule schedule = {};
  std::int64_t runs = 0;  ///< a guess until is_decided()
  Settled settled = Settled::not_requested;
  bool misses_target = false;  ///< even with all of --runs

  RunsByDoublings pilot = {};    ///< what the choice of the schedule rests on
  RunsByDoublings awaited = {};  ///< what the next decision needs
  int likely_doublings = 0;

  bool is_decided() const { return awaited.empty(); }
};

/// Gives σ1 of this many runs from 0 on, or of fewer if they are not all played.
using RunValueSource = std::function<RunValues(int doublings, std::int64_t runs)>;

/// Goes as far as the played runs allow. Runs that no decision needs have no effect.
CellPlan decide(const Plan& plan, const Model& cell, const RunValueSource& source);

/// The same before any run is played. For a job without goals, that is all.
CellPlan initial_cell_plan(const Plan& plan, const Model& cell);

/// The job as it is for one cell: with its schedule and its runs, and without cells or goals.
Plan plan_for_cell(const Plan& plan, const CellPlan& cell);

}  // namespace mg
