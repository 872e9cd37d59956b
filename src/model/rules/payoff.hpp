// The built-in payoffs and the time horizon. Every strategy is scored, whether or not it was played: it gains
// the step's payoff times its answer.
#pragma once

#include <cstdint>
#include <optional>
#include <utility>
#include <vector>

#include "mg/model.hpp"
#include "mg/snapshot.hpp"
#include "mg/trace.hpp"

namespace mg {

/// Scores are stored as whole numbers of units, so that ties stay exact when a bias, a cost or an impact has
/// decimals. This returns the number of units in one point.
std::int64_t score_unit(const Model& model);
/// The fewest units to the point that make this number whole, or 0 if it has more than three decimals.
std::int64_t unit_for(double points);
std::int64_t bias_in_units(const Model& model);
std::int64_t cost_in_units(const Model& model);
std::int64_t impact_in_units(const Model& model);

/// This agent and all later ones score their strategies with the opposite sign.
int first_majority_agent(const Model& model);

/// Whether paid_step() can differ from the step that was played.
inline bool pays_for_another_step(const Model& model) {
  return model.payoff == Payoff::dollar ||
         (model.payoff == Payoff::linear && model.has_custom_resource_level());
}

/// Turns a step as it was played into the step as it is paid, to which the linear payoff applies as usual.
/// With a resource level, D takes the place of A. In the $-game, -A does, with the history of the step
/// before. `excess` is that of model/rules/winner.hpp, and `previous` is nothing at the first step.
inline Step paid_step(Payoff rule, Step played, int excess, std::optional<std::uint32_t> previous) {
  if (rule == Payoff::sign) return played;
  if (rule == Payoff::linear) return Step::of(played.history(), excess, played.winner());
  const int gain = previous ? played.attendance() : 0;
  return Step::of(previous.value_or(0), -gain, gain);
}

/// What the answer +1 earns at a paid step, in points. The answer -1 earns the opposite.
inline std::int64_t payoff_in_points(Payoff rule, Step step) {
  return rule == Payoff::sign ? step.winner() : -step.attendance();
}

/// An upper bound on the magnitude of a payoff, in units.
inline std::int64_t largest_payoff(const Model& model) {
  const std::int64_t points = model.payoff == Payoff::sign ? 1 : model.agents * (model.resource ? 2 : 1);
  return score_unit(model) * points + 2 * impact_in_units(model);
}

/// The paid steps whose payoffs still count under a time horizon.
class HorizonWindow {
 public:
  HorizonWindow(const Model& model, const Schedule& schedule, std::vector<Step> oldest_first = {})
      : length_(length(model, schedule)), steps_(std::move(oldest_first)) {
    steps_.reserve(length_);
  }

  /// 0 if no payoff ever expires.
  static std::int64_t length(const Model& model, const Schedule& schedule) {
    return model.horizon && *model.horizon < schedule.total_steps() ? *model.horizon : 0;
  }

  /// Returns the step that leaves the window, if one does.
  std::optional<Step> push(Step newest) {
    if (length_ == 0) return std::nullopt;
    if (steps_.size() < length_) {
      steps_.push_back(newest);
      return std::nullopt;
    }
    const Step oldest = std::exchange(steps_[oldest_], newest);
    if (++oldest_ == length_) oldest_ = 0;
    return oldest;
  }

  std::vector<Step> oldest_first() const {
    std::vector<Step> steps(steps_.size());
    std::rotate_copy(steps_.begin(), steps_.begin() + oldest_, steps_.end(), steps.begin());
    return steps;
  }

  void snapshot(Snapshot& state) { state(steps_, oldest_); }

 private:
  std::size_t length_;
  std::vector<Step> steps_;
  std::size_t oldest_ = 0;
};

}  // namespace mg
