// Plays one run of a game that owns its whole step. It offers what a Bundle offers for the other games.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "measure/observables.hpp"
#include "measure/series_recorder.hpp"
#include "mg/play.hpp"
#include "mg/simulation.hpp"

namespace mg {

class SimulationRun {
 public:
  /// `requests` has exactly one entry.
  SimulationRun(const Model& model, const Schedule& schedule, const RowLayout& layout,
                std::span<const RunRequest> requests, const std::string& simd);
  SimulationRun(const SimulationRun&) = delete;  // the simulation refers to the generator
  SimulationRun& operator=(const SimulationRun&) = delete;

  /// The steps played, including those of the transient.
  std::int64_t step() const { return step_; }
  bool has_ended() const { return step_ == schedule_.total_steps(); }

  /// Plays for about a millisecond, or one step if that takes longer, and no step past `last`.
  void play_block(std::int64_t last);

  RunState save(std::size_t run);

  /// Call it once the run has ended. Of the measurements it sets only Measurements::row.
  RunResult take_result(std::size_t run);

 private:
  void snapshot(Snapshot& state);

  const Schedule& schedule_;
  int row_width_;
  std::string fingerprint_;
  SimulationFactory::Advance advance_;
  Generator draws_;
  std::unique_ptr<Simulation> simulation_;
  SeriesRecorder series_;
  std::int64_t step_ = 0, block_steps_ = 1;
};

}  // namespace mg
