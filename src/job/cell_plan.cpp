#include "job/cell_plan.hpp"

#include <algorithm>
#include <cmath>

namespace mg {
namespace {

/// Early on σ1 can stand still and yet be far from its limit: until each history has been values often, a
/// horizon has filled, and the scores have outgrown a temperature, a bias or a threshold.
bool can_be_judged(const Plan& plan, const Model& cell, int doublings) {
  const auto histories = static_cast<double>(std::int64_t{1} << cell.history_bits());
  const double scores = cell.temperature + std::abs(cell.initial_bias) + std::abs(cell.threshold.value_or(0));
  const double warm_up = std::max({16 * histories, 4.0 * static_cast<double>(cell.horizon.value_or(0)),
                                   16 * scores * std::sqrt(histories)});
  constexpr std::int64_t fewest_steps = 100;
  const Schedule late = plan.schedule_of(cell, doublings);
  const std::int64_t middle = late.transient + late.steps / 2;
  return static_cast<double>(middle) >= warm_up &&
         plan.schedule_of(cell, doublings - 2).steps >= fewest_steps;
}

class PlanBuilder {
 public:
  PlanBuilder(const Plan& plan, const Model& cell, const RunValueSource& source)
      : plan_(plan), cell_(cell), source_(source) {}

  CellPlan build() {
    result_.runs = plan_.runs;
    if (plan_.goals.settle > 0) result_.settled = choose_schedule();
    result_.schedule = plan_.schedule_of(cell_, result_.doublings);
    if (result_.is_decided()) result_.likely_doublings = result_.doublings;
    if (plan_.goals.target_error == 0) return result_;
    if (result_.is_decided()) {
      choose_runs();
    } else if (const RunValues values = source_(result_.doublings, min_pilot_runs);
               std::ssize(values) == min_pilot_runs) {
      estimate_runs(values);
    }
    return result_;
  }

 private:
  /// Doubles the schedule until the remaining change is within the tolerance. Doubles the pilot where it is
  /// too noisy to tell.
  Settled choose_schedule() {
    const int most = plan_.max_doublings(cell_);
    for (int doublings = 0; doublings <= most; ++doublings) {
      if (!can_be_judged(plan_, cell_, doublings)) continue;
      result_.likely_doublings = std::max(result_.likely_doublings, doublings);
      DistanceFromLimit distance;
      ToleranceTest verdict = ToleranceTest::needs_more_runs;
      for (std::int64_t runs = min_pilot_runs;
           verdict == ToleranceTest::needs_more_runs && runs <= max_pilot_runs; runs *= 2) {
        if (!require_pilot(doublings, runs)) return Settled::not_yet_known;
        // Longer runs would not give a value to a column that does not apply to the cell.
        if (std::ranges::none_of(source_(doublings, runs), [](double value) { return std::isfinite(value); }))
          return Settled::reached_cap;
        distance = distance_of(doublings, doublings, runs);
        verdict = distance.against(plan_.goals.settle);
        if (verdict != ToleranceTest::within) continue;
        result_.doublings = shortest_within_tolerance(doublings, runs);
        return Settled::yes;
      }
      result_.doublings = doublings;
      // The bound is about twice the remaining change, and a little more than halves in two doublings.
      const double more = std::log2(distance.bound() / plan_.goals.settle) / 0.7;
      result_.likely_doublings =
          std::min(most, doublings + (more < 64 ? static_cast<int>(std::ceil(more)) : 64));
    }
    result_.doublings = most;
    return Settled::reached_cap;
  }

  /// Adds the runs to the pilot, and returns whether they are all finished.
  bool require_pilot(int doublings, std::int64_t runs) {
    for (int each = std::min(doublings - 2, 0); each <= doublings; ++each) {
      result_.pilot[each] = std::max(result_.pilot[each], runs);
      if (std::ssize(source_(each, runs)) < runs) result_.awaited[each] = runs;
    }
    return result_.is_decided();
  }

  DistanceFromLimit distance_of(int doublings, int late, std::int64_t runs) const {
    return distance_from_limit(source_(doublings, runs),
                               {source_(late - 2, runs), source_(late - 1, runs), source_(late, runs)});
  }

  /// It can take a long schedule to show that a short one is enough.
  int shortest_within_tolerance(int late, std::int64_t runs) const {
    int doublings = late;
    while (doublings > 0 && distance_of(doublings - 1, late, runs).bound() <= plan_.goals.settle) --doublings;
    return doublings;
  }

  void choose_runs() {
    for (std::int64_t runs = 0; runs < plan_.runs;) {
      runs = std::min(next_sample_size(runs), plan_.runs);
      const RunValues values = source_(result_.doublings, runs);
      if (std::ssize(values) < runs) {
        result_.awaited[result_.doublings] = runs;
        result_.runs = std::max(result_.runs, runs);
        return;
      }
      if (runs == plan_.runs || meets_target(values, plan_.goals.target_error)) {
        result_.runs = runs;
        result_.misses_target = relative_error(values) > plan_.goals.target_error;
        return;
      }
      estimate_runs(values);
    }
  }

  void estimate_runs(RunValues values) {
    const double excess = relative_error(values) / plan_.goals.target_error;
    const double needed = std::max(1.1 * excess * excess * static_cast<double>(values.size()),
                                   static_cast<double>(next_sample_size(0) - 1));
    result_.runs =
        needed < static_cast<double>(plan_.runs) ? static_cast<std::int64_t>(needed) + 1 : plan_.runs;
  }

  const Plan& plan_;
  const Model& cell_;
  const RunValueSource& source_;
  CellPlan result_;
};

}  // namespace

CellPlan decide(const Plan& plan, const Model& cell, const RunValueSource& source) {
  return PlanBuilder(plan, cell, source).build();
}

CellPlan initial_cell_plan(const Plan& plan, const Model& cell) {
  return decide(plan, cell, [](int, std::int64_t) { return RunValues(); });
}

Plan plan_for_cell(const Plan& plan, const CellPlan& cell) {
  Plan own{{}, plan.seed, plan.first_run, cell.runs, plan.record_runs, cell.schedule};
  own.sample_runs = plan.sample_runs;
  return own;
}

}  // namespace mg
