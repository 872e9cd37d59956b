// The rules that do not depend on how an engine stores its agents.
#pragma once

#include <cstdint>
#include <vector>

#include "game/streams.hpp"
#include "mg/model.hpp"

namespace mg {

/// Agents come in words of 64: one bit each in a row of answers or of coins.
inline constexpr int word_agents = 64;
inline int words_of(const Model& model) { return (model.agents + word_agents - 1) / word_agents; }

/// Calls visit(first + bit) for each bit that is set, from the lowest.
template <class Visit>
void for_each_bit(std::uint64_t word, std::size_t first, Visit visit) {
  for (; word != 0; word &= word - 1) visit(first + std::countr_zero(word));
}

/// The last N2 agents form an alloy's second group.
inline bool in_alloy(const Model& model, int agent) { return agent >= model.agents - model.alloy_agents; }
inline int memory_of(const Model& model, int agent) {
  return in_alloy(model, agent) ? *model.alloy_memory : model.memory;
}

/// The thermal agents are spread evenly, so that both groups of an alloy get their share.
bool is_thermal_agent(const Model& model, int agent);
/// The same for a word of agents, one to a bit.
std::uint64_t thermal_agents(const Model& model, std::size_t word);

/// Scores are integers, this many to the point, so that a bias with decimals keeps ties exact.
/// 0 if the bias has more than three decimals.
std::int64_t score_unit(const Model& model);
std::int64_t bias_in_units(const Model& model);
/// An agent plays if its best score is above this.
std::int64_t threshold_in_units(const Model& model);

/// What one step did to the scores: each strategy gained `payoff` times its answer to `history`.
struct Reward {
  std::uint32_t history = 0;
  std::int64_t payoff = 0;
};

inline std::int64_t payoff_in_points(Payoff rule, int attendance, int winner) {
  return rule == Payoff::linear ? -attendance : winner;
}

/// Names the winning action and moves the history on.
class Referee {
 public:
  Referee(const Model& model, std::uint64_t seed)
      : histories_(open_stream(seed, Stream::history)),
        deadlocks_(open_stream(seed, Stream::deadlock)),
        bits_(model.history_bits()),
        random_history_(model.history == History::random),
        history_(histories_.bits(bits_)) {}

  std::uint32_t history() const { return history_; }

  /// Returns the winning action, +1 or -1.
  int close_step(int attendance) {
    std::uint32_t option = attendance < 0 ? 1 : 0;
    if (attendance == 0) option = deadlocks_.bits(1);
    history_ = random_history_ ? histories_.bits(bits_) : (2 * history_ + option) & ((1U << bits_) - 1);
    return 2 * static_cast<int>(option) - 1;
  }

 private:
  Generator histories_, deadlocks_;
  int bits_;
  bool random_history_;
  std::uint32_t history_;
};

/// The rewards that still count under a time horizon.
class RewardWindow {
 public:
  RewardWindow(const Model& model, const Schedule& schedule) : rewards_(length(model, schedule)) {}

  /// 0 if no reward ever expires.
  static std::int64_t length(const Model& model, const Schedule& schedule) {
    return model.horizon && *model.horizon < schedule.total_steps() ? *model.horizon : 0;
  }

  /// Returns the reward that expires; its payoff is 0 if none does.
  Reward push(Reward newest) {
    if (rewards_.empty()) return {};
    const Reward oldest = rewards_[next_];
    rewards_[next_] = newest;
    if (++next_ == rewards_.size()) next_ = 0;
    return oldest;
  }

 private:
  std::vector<Reward> rewards_;
  std::size_t next_ = 0;
};

}  // namespace mg
