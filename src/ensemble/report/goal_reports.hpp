// What the reports and the log say of --settle and --target-error: what is known, and what is a guess.
#pragma once

#include <string>

#include "ensemble/schedule/work_requests.hpp"

namespace mg {

/// For a line of --status or --dry-run; empty for a job without goals or schedules that grow with P.
std::string cell_note(const Plan& plan, const CellPlan& cell);

/// "1024 runs", or "up to 1024 runs".
std::string runs_text(const Plan& plan);

/// "10 of 64", or "10 of about 64" while a cell is undecided.
std::string runs_done_text(const Archive& archive);

/// The lines that --dry-run adds while a cell is undecided.
std::string undecided_cells_note(const Plan& plan, const SavedRuns& saved_runs, std::string_view simd);

/// Of the cells that have reached a cap before their goal.
Warnings missed_goals(const Plan& plan, const SavedRuns& saved_runs);

}  // namespace mg
