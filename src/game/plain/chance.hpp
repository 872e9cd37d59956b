// How the agents' random choices are read from the streams, one agent at a time.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "game/rules.hpp"

namespace mg::plain {

/// The slots, in ascending order, among which an agent has yet to choose.
using Candidates = std::vector<int>;

/// Leaves each agent one of its candidates, uniformly and independently of all others. Each word of 64 agents
/// has a generator, and an agent's coin is its bit of a draw.
class TieBreaker {
 public:
  TieBreaker(const Model& model, std::uint64_t seed) : coins_(model.strategies) {
    for (int word = 0; word < words_of(model); ++word)
      draws_.push_back(open_stream(seed, Stream::ties, word));
  }

  void settle(std::span<Candidates> agents) {
    for (std::size_t word = 0; word < draws_.size(); ++word) {
      const auto rest = agents.subspan(word * word_agents);
      settle_word(rest.first(std::min<std::size_t>(word_agents, rest.size())), draws_[word]);
    }
  }

 private:
  static bool is_crowded(const Candidates& slots) { return slots.size() > 2; }

  void settle_word(std::span<Candidates> agents, Generator& draws) {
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

  std::vector<Generator> draws_;
  std::vector<std::uint64_t> coins_;
};

/// A uniform 32-bit number for each agent at each step.
class Whims {
 public:
  Whims(const Model& model, std::uint64_t seed)
      : whims_(static_cast<std::size_t>(words_of(model)) * word_agents) {
    for (int index = 0; index < whim_generators; ++index)
      draws_.push_back(open_stream(seed, Stream::whim, index));
  }

  void redraw() {
    for (std::size_t agent = 0; agent < whims_.size(); agent += 2) {
      const std::uint64_t both = draws_[agent / 2 % whim_generators].next();
      whims_[agent] = static_cast<std::uint32_t>(both);
      whims_[agent + 1] = static_cast<std::uint32_t>(both >> 32);
    }
  }

  std::uint32_t operator[](int agent) const { return whims_[agent]; }

 private:
  std::vector<Generator> draws_;
  std::vector<std::uint32_t> whims_;
};

}  // namespace mg::plain
