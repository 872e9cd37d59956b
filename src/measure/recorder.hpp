// Records consecutive steps of one run: the time series, and the occupancy n_K at each step.
#pragma once

#include <optional>

#include "measure/agent_wins.hpp"
#include "measure/occupancy/occupancy_counter.hpp"
#include "measure/occupancy/reduced_space_scores.hpp"
#include "measure/relaxation.hpp"
#include "mg/results.hpp"

namespace mg {

/// Builds a run's Recording from the engine's traces. It only reads them, so it cannot change the game.
class Recorder {
 public:
  Recorder(const Model& model, const Schedule& schedule, const Disorder& disorder, std::uint64_t run_seed,
           OccupancyCounter& counter);

  /// Must be called for every block of the run. Time 0 is the first measured step. A block must not span that
  /// step, or the start or the end of the recording.
  void observe(const Trace& trace, std::int64_t time, int steps);
  /// Moves the finished recording out.
  Recording take();

  void snapshot(Snapshot& state);

 private:
  struct Ranking {
    ReducedSpaceScores scores;
    OccupancyTables tables;
  };

  void record(const Trace& trace, int steps);
  void record_ranks(const Trace& trace, int steps);

  const Model& model_;
  std::int64_t record_from_, record_steps_;
  OccupancyCounter& counter_;
  std::optional<Ranking> ranking_;    // empty if the model has no K-ranks
  std::vector<ScoreUpdate> updates_;  // for the block that is being recorded
  Relaxation relaxation_;
  AgentWins wins_{model_.agents};
  Recording recording_;
};

}  // namespace mg
