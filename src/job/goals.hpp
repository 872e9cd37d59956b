// The convergence goals of a job: --settle, --settle-cap, --target-error and --converge-on.
#pragma once

#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "base/program.hpp"
#include "job/parse/step_count.hpp"
#include "mg/observer.hpp"

namespace mg {

inline constexpr std::string_view default_judged_column = "sigma1";

struct Goals {
  /// Tolerances for the mean of the judged column in each cell, as fractions of that mean. 0 sets no goal.
  double settle = 0, target_error = 0;
  StepCount settle_cap = {};  ///< The limit on a run's transient and measured steps together.
  /// The judged column: its name, or "name[2]" for one entry of a wide column.
  std::string column = std::string(default_judged_column);

  /// Whether the results decide what is played.
  bool any() const { return settle > 0 || target_error > 0; }
  bool judges_default_column() const { return column == default_judged_column; }
  /// The goals as lines of a job file.
  std::string text() const;
};

/// Throws InputError, also if a cell lacks the judged column.
Goals read_goals(const Settings& settings, std::span<const Model> cells);

/// The judged entry of the cell's rows, as a column of width 1. Throws InputError if the cell lacks it.
RunColumn judged_column(const Goals& goals, const Model& cell);

/// "0.2%", or "none" for 0.
std::string percent_text(double fraction);

/// Why a job with the goals `wanted` cannot resume one with `stored`, with one line for each difference.
/// Empty if it asks for as much or more.
std::vector<std::string> goal_conflicts(const Goals& stored, const Goals& wanted);

/// Whether resuming with the goals `wanted` can change a cell's schedule.
inline bool may_change_schedules(const Goals& stored, const Goals& wanted) {
  return wanted.settle != stored.settle || wanted.settle_cap.text() != stored.settle_cap.text();
}

}  // namespace mg
