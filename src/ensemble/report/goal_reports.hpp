// The parts of the reports and the log that concern --settle and --target-error.
#pragma once

#include <string>

#include "ensemble/schedule/work_requests.hpp"

namespace mg {

/// The end of a cell's line in --status or --dry-run. It is empty if all cells have one fixed schedule.
std::string cell_note(const Plan& plan, const CellPlan& cell);

/// "1024 runs", or "up to 1024 runs".
std::string runs_text(const Plan& plan);

/// "10 of 64", or "10 of about 64" while a cell is undecided.
std::string runs_done_text(const Archive& archive);

/// The lines that --dry-run adds while a cell is undecided.
std::string undecided_cells_note(const Plan& plan, const SavedRuns& saved_runs, std::string_view simd);

/// Warnings about the cells that reached a cap before their goal.
Warnings missed_goals(const Plan& plan, const SavedRuns& saved_runs);

}  // namespace mg
