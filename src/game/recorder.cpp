#include "game/recorder.hpp"

#include <bit>
#include <utility>

#include "game/pair_scores.hpp"

namespace mg {

Recorder::Recorder(const Model& model, const Schedule& schedule, const RunSetup& run)
    : model_(model), disorder_(run.disorder), unit_(score_unit(model)), window_(model, schedule) {
  recording_.strategies = disorder_.strategies();
  if (!model.has_k_ranks()) return;
  recording_.tie_order = ranking_.emplace(model.memory, run.seed).tie_order();
  scores_.resize(model.histories());
  recording_.occupancy.reserve(schedule.record_steps * occupancy_columns(model));
  if (occupancy_is_sparse(model)) {
    recording_.occupancy_rank.reserve(recording_.occupancy.capacity());
    counts_.resize(2 * model.histories());
    occupied_.resize(counts_.size() / 64);
  }
}

Reward Recorder::reward_of(Step step) const {
  return {step.history(), unit_ * payoff_in_points(model_.payoff, step.attendance(), step.winner())};
}

void Recorder::follow_transient(const Trace& trace, int steps) {
  if (!ranking_) return;
  for (int t = 0; t < steps; ++t) {
    const Reward reward = reward_of(trace[t]), expired = window_.push(reward);
    scores_[reward.history] += reward.payoff;
    if (expired.payoff != 0) scores_[expired.history] -= expired.payoff;
  }
}

void Recorder::record(const Trace& trace, int steps) {
  if (ranking_ && recording_.history.empty()) start_ranking();
  for (int t = 0; t < steps; ++t) {
    const Step step = trace[t];
    recording_.attendance.push_back(step.attendance());
    recording_.history.push_back(static_cast<std::int32_t>(step.history()));
    recording_.winner.push_back(step.winner());
    if (!ranking_) continue;
    ranking_->update(scores_);
    record_occupancy(trace.choices + t * trace.choice_words * model_.strategies, trace.choice_words);
    pay(step);
  }
}

void Recorder::start_ranking() {
  scores_from_net_payoffs(scores_);
  const std::int64_t bias = bias_in_units(model_);
  for (std::size_t pair = 0; pair < scores_.size(); ++pair) {
    if (bias != 0) scores_[pair] += bias * disorder_.bias_sign_of(static_cast<std::int32_t>(pair));
    recording_.start_scores.push_back(static_cast<double>(scores_[pair]) / static_cast<double>(unit_));
  }
}

void Recorder::record_occupancy(const std::uint64_t* choices, std::size_t words) {
  const std::size_t slots = model_.strategies;
  const auto for_each_played_rank = [&](auto visit) {
    for (std::size_t slot = 0; slot < slots; ++slot) {
      for (std::size_t word = 0; word < words; ++word) {
        for_each_bit(choices[slot * words + word], word * word_agents, [&](std::size_t agent) {
          visit(ranking_->rank_of(recording_.strategies[agent * slots + slot]));
        });
      }
    }
  };

  std::size_t column = recording_.occupancy.size();
  recording_.occupancy.resize(column + occupancy_columns(model_));
  if (counts_.empty()) {
    for_each_played_rank([row = &recording_.occupancy[column]](std::uint32_t rank) { ++row[rank]; });
    return;
  }
  for_each_played_rank([&](std::uint32_t rank) {
    ++counts_[rank];
    occupied_[rank / 64] |= std::uint64_t{1} << rank % 64;
  });
  recording_.occupancy_rank.resize(recording_.occupancy.size());
  for (std::size_t word = 0; word < occupied_.size(); ++word) {
    for_each_bit(std::exchange(occupied_[word], 0), word * 64, [&](std::size_t rank) {
      recording_.occupancy[column] = std::exchange(counts_[rank], 0);
      recording_.occupancy_rank[column++] = static_cast<std::int32_t>(rank + 1);
    });
  }
}

void Recorder::pay(Step step) {
  const Reward reward = reward_of(step), expired = window_.push(reward);
  add_payoff<std::int64_t>(scores_, reward.history, reward.payoff);
  if (!model_.horizon) return;
  add_payoff<std::int64_t>(scores_, expired.history, -expired.payoff);
  recording_.expired_history.push_back(static_cast<std::int32_t>(expired.history));
  recording_.expired_payoff.push_back(static_cast<double>(expired.payoff) / static_cast<double>(unit_));
}

}  // namespace mg
