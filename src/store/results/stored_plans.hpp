// Reads and writes what a results file records about --settle and --target-error: the job's goals, and the
// schedule and number of runs that they chose for each cell.
#pragma once

#include "job/cell_plan.hpp"
#include "store/hdf5/hdf5.hpp"

namespace mg {

void write_goals(const h5::Group& root, const Goals& goals);
Goals read_stored_goals(const h5::Group& root, const std::string& job_text);

/// Writes the verdicts and the pilot runs, so that a job that extends the file need not repeat the pilot.
void write_decisions(const h5::Group& group, const Plan& plan, const Model& cell, const CellPlan& decided,
                     const RunValueSource& source);
CellPlan read_decisions(const h5::Group& group, const Plan& plan, const Model& cell);

/// Returns the judged column of the pilot runs from 0 on, or none if the pilot did not try this schedule.
std::vector<double> read_pilot(const h5::Group& group, const Goals& goals, int doublings);

}  // namespace mg
