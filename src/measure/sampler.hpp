#pragma once

#include <optional>

#include "measure/occupancy/occupancy_counter.hpp"
#include "measure/occupancy/reduced_space_scores.hpp"

namespace mg {

/// Takes a run's samples from the engine's traces. It only listens, so it cannot change the game.
///
/// Samples are far apart. So between them it only adds up each history's payoff, and it transforms those
/// sums into scores when a sample is due.
class Sampler {
 public:
  Sampler(const Model& model, const Schedule& schedule, const Disorder& disorder, std::uint64_t run_seed,
          OccupancyCounter& counter);

  /// A bit for each of the next `steps` steps that is sampled. Time 0 is the first measured step.
  std::uint64_t due(std::int64_t time, int steps) const {
    std::uint64_t bits = 0;
    for (std::size_t next = taken_; next < samples_.step.size() && samples_.step[next] < time + steps; ++next)
      bits |= std::uint64_t{1} << (samples_.step[next] - time);
    return bits;
  }
  /// It must see every step of the run, with the choices of those that are due.
  void follow(const Trace& trace, std::int64_t time, int steps);
  Samples take() { return std::move(samples_); }

  void snapshot(Snapshot& state);

 private:
  void follow_scores(const Trace& trace, int first, int end);
  void count_occupancy(const Trace& trace, int t);

  OccupancyCounter& counter_;
  std::optional<CountedRun> ranked_;  // nothing without K-ranks
  // One of these two. The first is the fast form, for scores that are nothing but wins less losses.
  std::vector<std::int32_t> net_wins_;  // of the answer +1, by history
  std::optional<SpaceScores> scores_;
  Samples samples_;  // its steps are all drawn at the start
  std::size_t taken_ = 0;
};

}  // namespace mg
