#pragma once

#include <optional>

#include "game/engine.hpp"
#include "game/k_ranking.hpp"
#include "game/rules.hpp"
#include "mg/play.hpp"

namespace mg {

/// Builds a run's recording from the engine's traces. It only listens, so it cannot change the game.
class Recorder {
 public:
  Recorder(const Model& model, const Schedule& schedule, const RunSetup& run);

  void follow_transient(const Trace& trace, int steps);
  void record(const Trace& trace, int steps);
  Recording take() { return std::move(recording_); }

 private:
  Reward reward_of(Step step) const;
  void start_ranking();
  void record_occupancy(const std::uint64_t* choices, std::size_t words);
  void pay(Step step);

  const Model& model_;
  const Disorder& disorder_;
  std::int64_t unit_;
  std::optional<KRanking> ranking_;
  RewardWindow window_;
  std::vector<std::int64_t> scores_;  // of the P pairs; during the transient, the net payoff of each history
  std::vector<std::int32_t> counts_;  // n_K of one step, in the sparse form
  std::vector<std::uint64_t> occupied_;  // a bit for each K with n_K > 0, likewise
  Recording recording_;
};

}  // namespace mg
