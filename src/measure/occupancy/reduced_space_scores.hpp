#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "measure/occupancy/pair_scores.hpp"
#include "mg/own_game.hpp"
#include "model/disorder.hpp"
#include "model/payoff.hpp"

namespace mg {

/// The scores of all strategies R < P of the reduced space, held or not, as the paid steps of a run make
/// them. Impact and a majority fraction depend on the holder, and have no part in these.
class SpaceScores {
 public:
  SpaceScores(const Model& model, const Schedule& schedule, const Disorder& disorder, std::uint64_t run_seed);

  /// Before start(). For the built-in games it costs the same at any m.
  void follow(Step step);
  /// Before start(): what for_ranking() would give after it. It may use `room`.
  std::span<const std::int64_t> peek(std::vector<std::int64_t>& room) const;
  /// From here on the scores can be read.
  void start();
  /// Returns the step that leaves the horizon, if one does. An own rule's scores change at once. In the
  /// built-in games it only adds to `due`, as step `t` of a block, for the caller to pay into for_ranking().
  std::optional<Step> pay(Step step, int t, std::vector<Payment>& due);

  double in_points(std::size_t strategy) const;
  /// Whole numbers with the signs of the scores, and with their order by size.
  std::span<std::int64_t> for_ranking() { return scores_; }

  void snapshot(Snapshot& state) { state(scores_, window_); }

 private:
  std::int64_t payoff_of(Step step) const { return unit_ * payoff_in_points(model_.payoff, step); }
  void add_bias(std::span<std::int64_t> scores) const;
  void pay_by_own_rule(Step step, std::optional<Step> expired);

  const Model& model_;
  const Disorder& disorder_;
  std::int64_t unit_;
  HorizonWindow window_;
  /// In units; before start(), the net payoff of each history. In an own game, see ordered_bits().
  std::vector<std::int64_t> scores_;
  std::unique_ptr<Generator> rule_draws_;
  std::unique_ptr<const Rule> rule_;
};

}  // namespace mg
