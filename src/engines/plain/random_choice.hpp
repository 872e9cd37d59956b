// How the agents' random choices are read from the streams, one agent at a time.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "model/random/streams.hpp"
#include "model/rules/thermal.hpp"
#include "model/words.hpp"

namespace mg::plain {

/// The slots, in ascending order, among which an agent has yet to choose.
using Candidates = std::vector<int>;

/// Leaves each agent one of its candidates, uniformly and independently of all others. Each word of 64 agents
/// has a generator, and an agent's coin is its bit of a draw.
class TieBreaker {
 public:
  explicit TieBreaker(const Model& model) : coins_(model.strategies) {}

  void break_ties(std::span<Candidates> agents, std::span<Generator> draws) {
    for (std::size_t word = 0; word < draws.size(); ++word) {
      const auto rest = agents.subspan(word * word_agents);
      break_in_word(rest.first(std::min<std::size_t>(word_agents, rest.size())), draws[word]);
    }
  }

 private:
  static bool is_crowded(const Candidates& slots) { return slots.size() > 2; }

  void break_in_word(std::span<Candidates> agents, Generator& draws) {
    // Three or more candidates each toss a coin, and tails drop out unless all show tails. No slot is
    // favoured.
    while (std::any_of(agents.begin(), agents.end(), is_crowded)) {
      for (std::uint64_t& coins : coins_) coins = draws.next();
      for (std::size_t bit = 0; bit < agents.size(); ++bit) {
        const auto tails = [&](int slot) { return (coins_[slot] >> bit & 1) == 0; };
        Candidates& slots = agents[bit];
        if (is_crowded(slots) && !std::all_of(slots.begin(), slots.end(), tails)) std::erase_if(slots, tails);
      }
    }
    // One coin decides between the last two.
    const std::uint64_t coins = draws.next();
    for (std::size_t bit = 0; bit < agents.size(); ++bit) {
      if (agents[bit].size() == 2) agents[bit] = {agents[bit][coins >> bit & 1]};
    }
  }

  std::vector<std::uint64_t> coins_;
};

/// One step's draws of model/rules/thermal.hpp, by agent.
class ThermalDraws {
 public:
  ThermalDraws(const Model& model, std::uint64_t seed) : fine_bits_(seed), planes_(words_of(model)) {}

  void redraw(std::int64_t step, std::span<BulkGenerator> draws) {
    step_ = step;
    for (std::size_t word = 0; word < draws.size(); ++word) {
      for (std::uint64_t& plane : planes_[word]) plane = draws[word].next();
    }
  }

  std::uint32_t operator[](int agent) const {
    std::uint32_t top = 0;
    for (const std::uint64_t plane : planes_[agent / word_agents])
      top = 2 * top + (plane >> agent % word_agents & 1);
    return top << thermal_fine_bits | fine_bits_(step_, agent) >> thermal_planes;
  }

  /// The agents of a word whose draws have top bits of at most this value.
  std::uint64_t top_bits_at_most(std::size_t word, std::uint32_t top) const {
    std::uint64_t above = 0;
    for (int bit = 0; bit < thermal_planes; ++bit) {
      const std::uint64_t plane = planes_[word][thermal_planes - 1 - bit];
      above = (top >> bit & 1) != 0 ? above & plane : above | plane;
    }
    return ~above;
  }

 private:
  FineBits fine_bits_;
  std::vector<std::array<std::uint64_t, thermal_planes>> planes_;
  std::int64_t step_ = 0;
};

/// Fills `numbers` with uniform 32-bit numbers, from the generators of Stream::uniform.
inline void draw_uniforms(std::span<std::uint32_t> numbers, std::span<BulkGenerator> draws) {
  for (std::size_t i = 0; i < numbers.size(); i += 2) {
    const std::uint64_t both = draws[i / 2 % uniform_generators].next();
    numbers[i] = static_cast<std::uint32_t>(both);
    numbers[i + 1] = static_cast<std::uint32_t>(both >> 32);
  }
}

/// The slot that a uniform number picks, if each has the weight exp(score / T).
template <class Score>
int boltzmann_choice(std::span<const Score> scores, float halvings_per_unit, std::uint32_t uniform) {
  const Score best = std::ranges::max(scores);
  const auto weight = [&](Score score) { return boltzmann::weight(best - score, halvings_per_unit); };
  float total = 0;
  for (const Score score : scores) total += weight(score);
  const float target = boltzmann::fraction(uniform) * total;
  float reached = 0;
  for (std::size_t slot = 0; slot + 1 < scores.size(); ++slot) {
    reached += weight(scores[slot]);
    if (reached > target) return static_cast<int>(slot);
  }
  return static_cast<int>(scores.size()) - 1;
}

}  // namespace mg::plain
