#include "measure/occupancy/reduced_space_scores.hpp"

#include <fmt/format.h>

#include <bit>
#include <cmath>

#include "mg/error.hpp"
#include "model/own_game.hpp"

namespace mg {
namespace {

/// Maps a double to an integer of the same sign and order. The bits of |x|, read as an integer, increase with
/// |x|.
std::int64_t ordered_bits(double score) {
  const auto size = std::bit_cast<std::int64_t>(std::abs(score));
  return score < 0 ? -size : size;
}

double from_ordered_bits(std::int64_t bits) {
  const auto size = std::bit_cast<double>(std::abs(bits));
  return bits < 0 ? -size : size;
}

}  // namespace

ReducedSpaceScores::ReducedSpaceScores(const Model& model, const Schedule& schedule, const Disorder& disorder,
                                       std::uint64_t run_seed)
    : model_(model),
      disorder_(disorder),
      unit_(score_unit(model)),
      window_(model, schedule),
      scores_(model.histories()) {
  if (!model.own_game) return;
  rule_draws_ = std::make_unique<Generator>(open_stream(run_seed, Stream::own_rule));
  rule_ = model.own_game->make_rule(model, *rule_draws_);
  add_bias(scores_);
  for (std::int64_t& score : scores_) score = ordered_bits(static_cast<double>(score));
}

void ReducedSpaceScores::add_bias(std::span<std::int64_t> scores) const {
  const std::int64_t bias = bias_in_units(model_);
  for (std::size_t pair = 0; bias != 0 && pair < scores.size(); ++pair)
    scores[pair] += bias * disorder_.bias_sign_of(static_cast<std::int32_t>(pair));
}

void ReducedSpaceScores::observe(Step step) {
  const std::optional<Step> expired = window_.push(step);
  if (rule_) return pay_by_own_rule(step, expired);
  scores_[step.history()] += payoff_of(step);
  if (expired) scores_[expired->history()] -= payoff_of(*expired);
}

std::span<const std::int64_t> ReducedSpaceScores::current_keys(std::vector<std::int64_t>& buffer) const {
  if (rule_) return scores_;
  const std::span<std::int64_t> scores = scores_from_net_payoffs(scores_, buffer);
  add_bias(scores);
  return scores;
}

void ReducedSpaceScores::start() {
  if (rule_) return;
  std::vector<std::int64_t> buffer;
  std::ranges::copy(current_keys(buffer), scores_.begin());
}

std::optional<Step> ReducedSpaceScores::pay(Step step, int t, std::vector<ScoreUpdate>& updates) {
  const std::optional<Step> expired = window_.push(step);
  if (rule_) {
    pay_by_own_rule(step, expired);
  } else {
    updates.push_back({t, step.history(), payoff_of(step)});
    if (expired) updates.push_back({t, expired->history(), -payoff_of(*expired)});
  }
  return expired;
}

// Uses the same operations as the engine, so that a held strategy gets exactly its holder's score.
void ReducedSpaceScores::pay_by_own_rule(Step step, std::optional<Step> expired) {
  const auto unit = static_cast<double>(unit_);
  for (std::int32_t strategy = 0; strategy < std::ssize(scores_); ++strategy) {
    const auto gain_at = [&](Step at) {
      return payoff_of(at) * rss_answer(strategy, model_.memory, at.history());
    };
    const double payoff = static_cast<double>(gain_at(step) - (expired ? gain_at(*expired) : 0)) / unit;
    const double before = from_ordered_bits(scores_[strategy]) / unit, after = rule_->rescore(before, payoff);
    if (const double partners = rule_->rescore(-before, -payoff); partners != -after) {
      throw InputError(fmt::format(
          "the rule of {}: rescore({}, {}) is {}, but rescore({}, {}) is {}. K-ranks need a strategy and its "
          "partner to have opposite scores; set k_ranks to false",
          model_.own_game->name, before, payoff, after, -before, -payoff, partners));
    }
    scores_[strategy] = ordered_bits(after * unit);
  }
}

double ReducedSpaceScores::in_points(std::size_t strategy) const {
  const std::int64_t score = scores_[strategy];
  return (rule_ ? from_ordered_bits(score) : static_cast<double>(score)) / static_cast<double>(unit_);
}

}  // namespace mg
