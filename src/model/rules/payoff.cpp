#include "model/rules/payoff.hpp"

#include <numeric>

#include "model/rules/choice.hpp"
#include "model/rules/decimals.hpp"

namespace mg {
namespace {

std::int64_t in_units(const Model& model, double points) {
  return std::llround(points * static_cast<double>(score_unit(model)));
}

}  // namespace

std::int64_t unit_for(double points) {
  constexpr std::int64_t thousand = 1000;
  const double thousandths = snap_to_integer(points * thousand);
  if (thousandths != std::floor(thousandths)) return 0;
  return thousand / std::gcd(std::llround(thousandths), thousand);
}

std::int64_t score_unit(const Model& model) {
  return std::lcm(unit_for(model.initial_bias), std::lcm(unit_for(model.cost), unit_for(model.impact)));
}

std::int64_t bias_in_units(const Model& model) { return in_units(model, model.initial_bias); }
std::int64_t cost_in_units(const Model& model) { return in_units(model, model.cost); }
std::int64_t impact_in_units(const Model& model) { return in_units(model, model.impact); }

int first_majority_agent(const Model& model) {
  return model.agents - agents_in_share(model, model.majority_fraction);
}

}  // namespace mg
