// Counts the steps that each agent of a recorded run wins.
#pragma once

#include <array>
#include <vector>

#include "mg/snapshot.hpp"
#include "mg/trace.hpp"
#include "model/words.hpp"

namespace mg {

class AgentWins {
 public:
  explicit AgentWins(int agents) : wins_(agents) {}

  /// Adds a block of steps. The 64 counts of a word are summed in parallel, with bit b of each in planes[b].
  void observe(const Trace& trace, int steps) {
    steps_ += steps;
    for (std::size_t first = 0; first < wins_.size(); first += word_agents) {
      std::array<std::uint64_t, 7> planes{};  // a block has at most 64 steps
      for (int t = 0; t < steps; ++t) {
        std::uint64_t carry = trace.winners[t * trace.choice_words + first / word_agents];
        for (std::uint64_t& plane : planes) carry &= ~(plane ^= carry);
      }
      for (std::size_t bit = 0; bit < planes.size(); ++bit)
        for_each_bit(planes[bit], first, [&](std::size_t agent) { wins_[agent] += 1 << bit; });
    }
  }

  /// Each agent's wins per step.
  std::vector<double> rates() const {
    std::vector<double> by_agent(wins_.begin(), wins_.end());
    for (double& wins : by_agent) wins /= static_cast<double>(steps_);
    return by_agent;
  }

  void snapshot(Snapshot& state) { state(wins_, steps_); }

 private:
  std::vector<std::int64_t> wins_;
  std::int64_t steps_ = 0;
};

}  // namespace mg
