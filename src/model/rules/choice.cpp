#include "model/rules/choice.hpp"

#include <limits>

#include "model/rules/decimals.hpp"
#include "model/rules/payoff.hpp"

namespace mg {

int agents_in_share(const Model& model, double fraction) {
  return static_cast<int>(std::llround(snap_to_integer(2 * fraction * model.agents) / 2));
}

bool is_thermal_agent(const Model& model, int agent) {
  if (!model.is_thermal() || agent >= model.agents) return false;
  const std::int64_t thermal = agents_in_share(model, model.thermal_fraction);
  return (agent + 1) * thermal / model.agents > agent * thermal / model.agents;
}

std::uint64_t thermal_agents(const Model& model, std::size_t word) {
  std::uint64_t agents = 0;
  for (int bit = 0; bit < word_agents; ++bit)
    agents |= std::uint64_t{is_thermal_agent(model, static_cast<int>(word) * word_agents + bit)} << bit;
  return agents;
}

std::int64_t threshold_in_units(const Model& model) {
  if (!model.threshold) return std::numeric_limits<std::int64_t>::min();
  const double units = std::clamp(*model.threshold * static_cast<double>(score_unit(model)), -0x1p62, 0x1p62);
  return static_cast<std::int64_t>(std::floor(snap_to_integer(units)));
}

}  // namespace mg
