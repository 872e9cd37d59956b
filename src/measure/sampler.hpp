// Samples a run at a few random steps: A, the history, and the occupancy n_K or the net crowds.
#pragma once

#include <optional>

#include "measure/occupancy/occupancy_counter.hpp"
#include "measure/occupancy/reduced_space_scores.hpp"

namespace mg {

/// Takes a run's samples from the engine's traces. It only reads them, so it cannot change the game.
///
/// Samples are far apart, so between them it only sums the payoff of each history. It transforms those sums
/// into scores when a sample is due.
class Sampler {
 public:
  Sampler(const Model& model, const Schedule& schedule, const Disorder& disorder, std::uint64_t run_seed,
          OccupancyCounter& counter);

  /// A mask with a bit for each of the next `steps` steps that is sampled. Time 0 is the first measured step.
  std::uint64_t due(std::int64_t time, int steps) const {
    std::uint64_t bits = 0;
    for (std::size_t next = samples_taken_; next < samples_.step.size() && samples_.step[next] < time + steps;
         ++next)
      bits |= std::uint64_t{1} << (samples_.step[next] - time);
    return bits;
  }
  /// Must be called for every block of the run. The trace must hold the choices at the steps that due()
  /// names.
  void observe(const Trace& trace, std::int64_t time, int steps);
  /// Whether due() steps need their choices in the trace.
  bool needs_choices() const { return tables_ || has_net_crowds_; }
  Samples take() { return std::move(samples_); }

  void snapshot(Snapshot& state);

 private:
  void update_scores(const Trace& trace, int first, int end);
  void count_occupancy(const Trace& trace, int t);

  const Model& model_;
  const Disorder& disorder_;
  bool has_net_crowds_;
  OccupancyCounter& counter_;
  std::optional<OccupancyTables> tables_;  // empty if the model has no K-ranks
  // Only one of the next two is used. The first is faster, and serves where a score is wins minus losses.
  std::vector<std::int32_t> net_wins_;  // of the answer +1, by history
  std::optional<ReducedSpaceScores> scores_;
  Samples samples_;  // the sampled steps are all drawn at the start
  std::size_t samples_taken_ = 0;
};

}  // namespace mg
