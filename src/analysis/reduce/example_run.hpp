// Extracts the data for the figures that show a single run.
#pragma once

#include "analysis/reduce/recording_reader.hpp"

namespace mg {

/// The start of one recorded run. Arrays that would be too large to draw are left empty.
struct ExampleRun {
  std::int64_t run = 0;
  std::vector<std::int32_t> attendance;  ///< [step]
  std::vector<std::int32_t> omega;       ///< [2P, …, 2P], s times: the agents who hold these strategies
  std::vector<std::int32_t> strategies;  ///< [N, s]
  std::vector<std::int32_t> occupancy;   ///< [step, 2P]
  std::vector<double> scores, scores_by_rank;   ///< [step, 2P], before the step's payoff
  std::vector<std::int32_t> links, followed;    ///< [link, 2] and [N], on a network
  std::vector<std::vector<double>> own_series;  ///< [step, width] for each series of an own game
};

ExampleRun read_example_run(const Model& model, const RecordingReader& reader,
                            const PackedRecording& recording, std::int64_t run);

}  // namespace mg
