// Advances a group of runs block by block, measures them, and saves and restores their checkpoints.
#pragma once

#include <memory>
#include <span>
#include <string>
#include <vector>

#include "engines/engine.hpp"
#include "measure/observer_set.hpp"
#include "measure/recorder.hpp"
#include "measure/sampler.hpp"
#include "measure/series_recorder.hpp"
#include "mg/play.hpp"

namespace mg {

/// Runs that one engine plays side by side, with their observers and recorders.
class Bundle {
 public:
  /// The requests must all start at the same step, and be no more than runs_per_bundle.
  Bundle(const Model& model, const Schedule& schedule, const RowLayout& layout,
         std::span<const RunRequest> requests, const std::string& simd);

  /// Steps played, those of the transient included.
  std::int64_t step() const { return step_; }
  bool has_ended() const { return step_ == schedule_.total_steps(); }

  /// Plays and measures a few dozen steps, and none past `last`.
  void play_block(std::int64_t last);

  GameState game_state(std::size_t run) const;
  RunState save(std::size_t run);

  /// Call it once the runs have ended. Of the measurements it sets only Measurements::row.
  RunResult take_result(std::size_t run);

 private:
  struct Measurers {
    ObserverSet observers;
    std::unique_ptr<Recorder> recorder;
    std::unique_ptr<Sampler> sampler;
    SeriesRecorder series;

    void snapshot(Snapshot& state);
  };

  std::string fingerprint(std::size_t run) const;
  void restore(std::size_t run, const RunState& from);
  std::uint64_t sampled_steps(std::int64_t time, int steps) const;
  void measure(std::int64_t time, int steps);
  bool engine_ignores_own_game() const { return model_.own_game && !engine_model_.own_game; }
  void start_plain_engine();
  void hand_over_to_plain_engine();

  const Model& model_;
  const Model engine_model_;  // see model_for_engine()
  const Schedule& schedule_;
  std::int64_t step_ = 0, recording_end_ = 0;
  bool watches_choices_ = false, is_slow_engine_ = false, has_series_ = false;
  std::unique_ptr<OccupancyCounter> counter_;
  std::vector<RunSetup> runs_;
  std::vector<Measurers> measurers_;
  std::vector<BlockSums> sums_;
  std::unique_ptr<Engine> engine_;
};

}  // namespace mg
