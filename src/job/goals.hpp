#pragma once

#include <string>
#include <vector>

#include "base/program.hpp"
#include "job/parse/step_count.hpp"

namespace mg {

/// What --settle and --target-error ask of each cell's σ1, as shares of it. 0 asks nothing.
struct Goals {
  double settle = 0, target_error = 0;
  StepCount settle_cap = {};  ///< of a run's transient and measured steps together

  /// Whether the results decide what is played.
  bool any() const { return settle > 0 || target_error > 0; }
  /// As lines of a job file.
  std::string text() const;
};

/// Throws InputError.
Goals read_goals(const Settings& settings);

/// "0.2%", or "none" for 0.
std::string percent_text(double share);

/// Why `wanted` cannot go on from `stored`, one line a difference. Empty if it asks as much or more.
std::vector<std::string> goal_conflicts(const Goals& stored, const Goals& wanted);

/// Whether going on from `stored` can change a cell's schedule.
inline bool may_change_schedules(const Goals& stored, const Goals& wanted) {
  return wanted.settle != stored.settle || wanted.settle_cap.text() != stored.settle_cap.text();
}

}  // namespace mg
