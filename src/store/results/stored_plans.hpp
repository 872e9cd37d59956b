// What a results file says of --settle and --target-error: the goals, and what they made of each cell.
#pragma once

#include "job/cell_plan.hpp"
#include "store/hdf5/hdf5.hpp"

namespace mg {

void write_goals(const h5::Group& root, const Goals& goals);
Goals read_stored_goals(const h5::Group& root);

/// The marks, and the pilot, from which a job that extends the file decides without playing it again.
void write_decisions(const h5::Group& group, const Plan& plan, const Model& cell, const CellPlan& decided,
                     const RunValueSource& source);
CellPlan read_decisions(const h5::Group& group, const Plan& plan, const Model& cell);

/// σ1 of the runs from 0 on; none if the pilot did not try this schedule.
std::vector<double> read_pilot(const h5::Group& group, int doublings);

}  // namespace mg
