#include "measure/occupancy/reduced_space_scores.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "mg/error.hpp"
#include "model/own_game.hpp"

namespace mg {
namespace {

/// Maps a double to an integer of the same sign and order. The bits of |x|, read as an integer, increase with
/// |x|.
std::int64_t ordered_bits(double score) {
  const auto bits = std::bit_cast<std::int64_t>(score);
  const std::int64_t negative = bits >> 63;  // a branch on the sign would be mispredicted
  return ((bits & INT64_MAX) ^ negative) - negative;
}

double from_ordered_bits(std::int64_t bits) {
  const std::int64_t negative = bits >> 63;
  return std::bit_cast<double>(((bits ^ negative) - negative) | (bits & INT64_MIN));
}

/// An own rule scores this many strategies at a time.
constexpr std::size_t chunk = 64;
using Chunk = std::array<double, chunk>;

/// The payoff times the answer of each of the first strategies.
Chunk signed_payoffs(Step step, std::int64_t payoff, std::size_t count) {
  Chunk payoffs{static_cast<double>(payoff)};
  for (std::size_t half = 1; half < count; half *= 2) {
    const double sign = 1 - 2 * static_cast<int>((step.history() & half) != 0);
    for (std::size_t i = 0; i < half; ++i) payoffs[half + i] = sign * payoffs[i];
  }
  return payoffs;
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
  rule_ = model.own_game->make_compiled_rule(model, *rule_draws_);
  follows_rule_ = model.own_game->overrides().rescore || unit_ != 1;  // fractions of a point would round
  if (!follows_rule_) return;
  add_bias(scores_);
  for (std::int64_t& score : scores_) score = ordered_bits(static_cast<double>(score));
}

// The checkpoint of an own game always holds the scores themselves, so a resumed run follows the rule.
void ReducedSpaceScores::snapshot(Snapshot& state) {
  if (rule_ && state.restores()) follows_rule_ = true;
  if (!rule_ || follows_rule_) return state(scores_, window_);
  std::vector<std::int64_t> buffer, saved;
  for (const std::int64_t score :
       has_started_ ? std::span<const std::int64_t>(scores_) : current_keys(buffer))
    saved.push_back(ordered_bits(static_cast<double>(score)));
  state(saved, window_);
}

void ReducedSpaceScores::add_bias(std::span<std::int64_t> scores) const {
  const std::int64_t bias = bias_in_units(model_);
  for (std::size_t pair = 0; bias != 0 && pair < scores.size(); ++pair)
    scores[pair] += bias * disorder_.bias_sign_of(static_cast<std::int32_t>(pair));
}

void ReducedSpaceScores::observe(Step step) {
  const std::optional<Step> expired = window_.push(step);
  if (follows_rule_) return pay_by_own_rule(step, expired);
  scores_[step.history()] += payoff_of(step);
  if (expired) scores_[expired->history()] -= payoff_of(*expired);
}

std::span<const std::int64_t> ReducedSpaceScores::current_keys(std::vector<std::int64_t>& buffer) const {
  if (follows_rule_) return scores_;
  const std::span<std::int64_t> scores = scores_from_net_payoffs(scores_, buffer);
  add_bias(scores);
  return scores;
}

void ReducedSpaceScores::start() {
  if (follows_rule_) return;
  std::vector<std::int64_t> buffer;
  std::ranges::copy(current_keys(buffer), scores_.begin());
  has_started_ = true;
}

std::optional<Step> ReducedSpaceScores::pay(Step step, int t, std::vector<ScoreUpdate>& updates) {
  const std::optional<Step> expired = window_.push(step);
  if (follows_rule_) {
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
  const detail::Overrides hooks = model_.own_game->overrides();
  const std::size_t count = std::min(scores_.size(), chunk);
  const Chunk gains = signed_payoffs(step, payoff_of(step), count);
  const Chunk losses = expired ? signed_payoffs(*expired, payoff_of(*expired), count) : Chunk{};
  for (std::size_t first = 0; first < scores_.size(); first += count) {
    const auto sign_at = [&](Step at) {
      return rss_answer(static_cast<std::int32_t>(first), model_.memory, at.history());
    };
    const double gain_sign = sign_at(step), loss_sign = expired ? sign_at(*expired) : 0;
    std::int64_t* const keys = &scores_[first];
    std::array<double, 2 * chunk> scores, payoffs;  // of the strategies, and then of their partners
    for (std::size_t i = 0; i < count; ++i) {
      scores[i] = from_ordered_bits(keys[i]);
      payoffs[i] = gain_sign * gains[i] - loss_sign * losses[i] + 0.0;
    }
    for (std::size_t i = 0; unit_ != 1 && i < count; ++i) {
      scores[i] /= unit;
      payoffs[i] /= unit;
    }
    for (std::size_t i = 0; i < count; ++i) {
      scores[chunk + i] = -scores[i];
      payoffs[chunk + i] = -payoffs[i];
    }
    if (hooks.rescore && !hooks.rescore_held) {
      rule_->rescore_all({0, static_cast<int>(count), 2, scores.data(), chunk, payoffs.data(), nullptr, chunk,
                          1, 1, nullptr, step},
                         false);
    } else {
      for (std::size_t i = 0; i < count; ++i) {
        for (const std::size_t at : {i, chunk + i})
          scores[at] = rule_->rule().rescore(scores[at], payoffs[at]);
      }
    }
    for (std::size_t i = 0; i < count; ++i) {
      if (scores[chunk + i] != -scores[i])
        refuse_asymmetry(from_ordered_bits(keys[i]) / unit, payoffs[i], scores[i], scores[chunk + i]);
    }
    for (std::size_t i = 0; i < count; ++i) keys[i] = ordered_bits(scores[i] * unit);
  }
}

void ReducedSpaceScores::refuse_asymmetry(double before, double payoff, double after, double partners) const {
  throw InputError(fmt::format(
      "the rule of {}: rescore({}, {}) is {}, but rescore({}, {}) is {}. K-ranks need a strategy and its "
      "partner to have opposite scores; set k_ranks to false",
      model_.own_game->name, before, payoff, after, -before, -payoff, partners));
}

double ReducedSpaceScores::in_points(std::size_t strategy) const {
  const std::int64_t score = scores_[strategy];
  return (follows_rule_ ? from_ordered_bits(score) : static_cast<double>(score)) / static_cast<double>(unit_);
}

}  // namespace mg
