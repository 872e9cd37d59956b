#include "analysis/reduce/success_rates.hpp"

#include <cmath>
#include <stdexcept>

#include "model/rules/decimals.hpp"

namespace mg {

SuccessRates reduce_success_rates(const Model& model, const RecordingReader& reader,
                                  const PackedRecording& recording) {
  const std::vector<double> rates = reader.read_first<double>(recording, "agent_success", model.agents);
  if (rates.empty() || std::isnan(rates[0])) return {};  // the run predates this array
  SuccessRates reduced{std::ranges::max(rates), std::vector<double>(SuccessRates::bins)};
  for (const double rate : rates) {
    if (!(rate >= 0 && rate <= 1)) throw std::runtime_error("an agent's success rate is out of range");
    ++reduced.histogram[std::min(static_cast<int>(snap_to_integer(rate * SuccessRates::bins)),
                                 SuccessRates::bins - 1)];
  }
  for (double& agents : reduced.histogram) agents /= model.agents;
  return reduced;
}

}  // namespace mg
