#pragma once

#include <optional>

#include "measure/agent_wins.hpp"
#include "measure/occupancy/occupancy_counter.hpp"
#include "measure/occupancy/reduced_space_scores.hpp"
#include "measure/relaxation.hpp"
#include "mg/play.hpp"

namespace mg {

/// Builds a run's recording from the engine's traces. It only listens, so it cannot change the game.
class Recorder {
 public:
  Recorder(const Model& model, const Schedule& schedule, const Disorder& disorder, std::uint64_t run_seed,
           OccupancyCounter& counter);

  /// It must see every step of the run. Time 0 is the first measured step, and no block straddles that or the
  /// end of the recording.
  void follow(const Trace& trace, std::int64_t time, int steps);
  Recording take();

  void snapshot(Snapshot& state);

 private:
  struct Ranked {
    SpaceScores scores;
    CountedRun run;
  };

  void record(const Trace& trace, int steps);
  void record_ranks(const Trace& trace, int steps);

  const Model& model_;
  std::int64_t record_from_, record_steps_;
  OccupancyCounter& counter_;
  std::optional<Ranked> ranked_;  // nothing without K-ranks
  std::vector<Payment> due_;      // in the block that is being recorded
  Relaxation relaxation_;
  AgentWins wins_{model_.agents};
  Recording recording_;
};

}  // namespace mg
