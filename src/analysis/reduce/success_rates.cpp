#include "analysis/reduce/success_rates.hpp"

#include <cmath>
#include <stdexcept>

#include "model/decimals.hpp"

namespace mg {

AgentRates reduce_agent_rates(const Model& model, const Unpacker& unpacker,
                              const PackedRecording& recording) {
  const std::vector<double> rates = unpacker.read_first<double>(recording, "agent_success", model.agents);
  if (rates.empty() || std::isnan(rates[0])) return {};  // the run is older than the array
  AgentRates reduced{std::ranges::max(rates), std::vector<double>(AgentRates::bins)};
  for (const double rate : rates) {
    if (!(rate >= 0 && rate <= 1)) throw std::runtime_error("an agent's success rate is out of range");
    ++reduced.histogram[std::min(static_cast<int>(snapped(rate * AgentRates::bins)), AgentRates::bins - 1)];
  }
  for (double& agents : reduced.histogram) agents /= model.agents;
  return reduced;
}

}  // namespace mg
