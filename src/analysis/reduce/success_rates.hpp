#pragma once

#include "analysis/reduce/recording_reader.hpp"
#include "analysis/statistics/estimate.hpp"

namespace mg {

/// How the agents of one recorded run fared.
struct AgentRates {
  static constexpr int bins = 200;

  double best = not_applicable;
  /// The share of the agents in each of the equal bins from 0 to 1; empty if the run is older than the rates.
  std::vector<double> histogram;
};

AgentRates reduce_agent_rates(const Model& model, const Unpacker& unpacker, const PackedRecording& recording);

}  // namespace mg
