// Tracks the score of every strategy in the reduced space, whether or not an agent holds it, for the
// K-ranking.
#pragma once

#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "measure/occupancy/pair_scores.hpp"
#include "mg/own_game.hpp"
#include "model/disorder.hpp"
#include "model/rules/payoff.hpp"

namespace mg {

/// The scores of the strategies R < P. Impact and the majority fraction depend on the holder, so they are
/// left out.
///
/// There are two phases. Before start(), it only sums the payoff of each history, which is cheap. After
/// start(), it holds the scores themselves.
class ReducedSpaceScores {
 public:
  ReducedSpaceScores(const Model& model, const Schedule& schedule, const Disorder& disorder,
                     std::uint64_t run_seed);

  /// Adds a step before start(). In the built-in games the cost does not depend on m.
  void observe(Step step);
  /// The current ranking keys, before start(). The result may be a part of `buffer`.
  std::span<const std::int64_t> current_keys(std::vector<std::int64_t>& buffer) const;
  /// Transforms the sums into scores.
  void start();
  /// Adds step `t` of a block after start(), and returns the step that leaves the horizon, if any. A user's
  /// rule changes the scores at once. In the built-in games it only appends to `updates`, which the caller
  /// applies to ranking_keys().
  std::optional<Step> pay(Step step, int t, std::vector<ScoreUpdate>& updates);

  /// A strategy's score, after start().
  double in_points(std::size_t strategy) const;
  /// Integers that have the same signs as the scores, and the same order of magnitudes.
  std::span<std::int64_t> ranking_keys() { return scores_; }

  /// Whether every score goes through Rule::rescore() at every step. If the rule leaves that hook alone, the
  /// much cheaper sums of the built-in games do.
  bool follows_rule() const { return follows_rule_; }

  void snapshot(Snapshot& state);

 private:
  std::int64_t payoff_of(Step step) const { return unit_ * payoff_in_points(model_.payoff, step); }
  void add_bias(std::span<std::int64_t> scores) const;
  [[noreturn]] void refuse_asymmetry(double before, double payoff, double after, double partners) const;
  void pay_by_own_rule(Step step, std::optional<Step> expired);

  const Model& model_;
  const Disorder& disorder_;
  std::int64_t unit_;
  HorizonWindow window_;
  /// In score units. Before start(), the net payoff of each history. If follows_rule(), see ordered_bits().
  std::vector<std::int64_t> scores_;
  std::unique_ptr<Generator> rule_draws_;
  std::unique_ptr<detail::CompiledRule> rule_;
  bool follows_rule_ = false, has_started_ = false;
};

}  // namespace mg
