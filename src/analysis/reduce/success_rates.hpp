// The distribution of the success rate over the agents of a recorded run.
#pragma once

#include "analysis/reduce/recording_reader.hpp"
#include "mg/constants.hpp"

namespace mg {

/// The success rates of the agents in one recorded run.
struct SuccessRates {
  static constexpr int bins = 200;

  double best = not_applicable;
  /// The fraction of the agents in each of the equal bins from 0 to 1. Empty for runs from releases that did
  /// not record the rates.
  std::vector<double> histogram;
};

SuccessRates reduce_success_rates(const Model& model, const RecordingReader& reader,
                                  const PackedRecording& recording);

}  // namespace mg
