#include "store/results/stored_plans.hpp"

#include <algorithm>
#include <cmath>

#include "mg/play.hpp"
#include "store/hdf5/dimension_scales.hpp"

namespace mg {
namespace {

/// The pilot's table has the name of the judged column, unless the group needs that name for something else.
std::string pilot_table_name(const Goals& goals) {
  const std::string name = goals.column.substr(0, goals.column.find('['));
  return name == "doubling" || name == "transient" || name == "steps" ? "values" : name;
}

void write_pilot(const h5::Group& group, const Plan& plan, const Model& cell, const RunsByDoublings& pilot,
                 const RunValueSource& source) {
  const std::int64_t rows = std::ssize(pilot),
                     width =
                         std::ranges::max_element(pilot, {}, &RunsByDoublings::value_type::second)->second;
  std::vector<std::int64_t> transient, steps;
  std::vector<double> values;
  for (const auto& [doublings, runs] : pilot) {
    transient.push_back(plan.schedule_of(cell, doublings).transient);
    steps.push_back(plan.schedule_of(cell, doublings).steps);
    const RunValues row = source(doublings, runs);
    values.insert(values.end(), row.begin(), row.end());
    values.resize(steps.size() * width, not_applicable);
  }
  h5::DimensionScales axes(group);
  axes.count("doubling", h5::Type::int32, pilot.begin()->first, rows,
             "how often the job's schedule is doubled");
  axes.count("run", h5::Type::int64, 0, width, "number of the run");
  axes.attach(group.store("transient", transient, "steps discarded"), {"doubling"});
  axes.attach(group.store("steps", steps, "steps measured"), {"doubling"});
  axes.attach(group.store(pilot_table_name(plan.goals), values,
                          (plan.goals.judges_default_column() ? "volatility" : plan.goals.column) +
                              " of each run under each schedule; NaN if it was not needed",
                          {rows, width}),
              {"doubling", "run"});
  axes.finish();
}

}  // namespace

void write_goals(const h5::Group& root, const Goals& goals) {
  if (!goals.any()) return;
  root.set("settle", goals.settle);
  root.set("settle_cap", goals.settle_cap.fixed);
  root.set("settle_cap_per_history", goals.settle_cap.per_history);
  root.set("target_error", goals.target_error);
  if (!goals.judges_default_column()) root.set("converge_on", goals.column);
}

Goals read_stored_goals(const h5::Group& root, const std::string& job_text) {
  Goals goals{root.get<double>("settle"),
              root.get<double>("target_error"),
              {root.get<std::int64_t>("settle_cap"), root.get<std::int64_t>("settle_cap_per_history")}};
  // In a job without the option, an attribute of that name is the user's.
  if (job_text.find("\nconverge-on = ") != std::string::npos) goals.column = root.text("converge_on");
  return goals;
}

void write_decisions(const h5::Group& group, const Plan& plan, const Model& cell, const CellPlan& decided,
                     const RunValueSource& source) {
  if (plan.goals.target_error > 0) group.set("on_target", decided.misses_target ? 0 : 1);
  if (plan.goals.settle > 0) group.set("settled", decided.settled == Settled::yes ? 1 : 0);
  if (!decided.pilot.empty()) write_pilot(group.create_group("pilot"), plan, cell, decided.pilot, source);
}

CellPlan read_decisions(const h5::Group& group, const Plan& plan, const Model& cell) {
  CellPlan stored;
  const auto steps = group.get<std::int64_t>("steps");
  for (const int most = plan.max_doublings(cell);
       stored.doublings < most && plan.schedule_of(cell, stored.doublings).steps < steps;)
    ++stored.doublings;
  stored.likely_doublings = stored.doublings;
  stored.schedule = plan.schedule_of(cell, stored.doublings);
  stored.runs = group.dataset("run").shape().at(0);
  if (stored.schedule.steps != steps || stored.runs < 1 || stored.runs > plan.runs)
    throw h5::Error("a cell's steps or runs do not match its job");
  if (plan.goals.settle > 0)
    stored.settled = group.get<int>("settled") != 0 ? Settled::yes : Settled::reached_cap;
  stored.misses_target = plan.goals.target_error > 0 && group.get<int>("on_target") == 0;
  return stored;
}

std::vector<double> read_pilot(const h5::Group& group, const Goals& goals, int doublings) {
  if (!group.has("pilot") || group.kind_of("pilot") != h5::Kind::group || !group.has("pilot/doubling"))
    return {};
  const h5::Dataset table = group.dataset("pilot/" + pilot_table_name(goals));
  const int row = doublings - group.dataset("pilot/doubling").read<std::int32_t>(0, 1).at(0);
  if (row < 0 || row >= table.shape().at(0)) return {};
  std::vector<double> values = table.read<double>(row, 1);
  // A run's own NaN at the end cannot be told from the padding, so that run is played again if it is needed.
  while (!values.empty() && std::isnan(values.back())) values.pop_back();
  return values;
}

}  // namespace mg
