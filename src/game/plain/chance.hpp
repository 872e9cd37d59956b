// How the agents' random choices are read from the streams, one agent at a time.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

#include "game/doubt.hpp"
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

/// The doubts of game/doubt.hpp.
class Doubts {
 public:
  Doubts(const Model& model, std::uint64_t seed) : fine_bits_(seed), planes_(words_of(model)) {
    for (int word = 0; word < words_of(model); ++word)
      draws_.push_back(open_bulk_stream(seed, Stream::doubt, word));
  }

  void redraw() {
    ++step_;
    for (std::size_t word = 0; word < draws_.size(); ++word) {
      for (std::uint64_t& plane : planes_[word]) plane = draws_[word].next();
    }
  }

  std::uint32_t operator[](int agent) const {
    std::uint32_t top = 0;
    for (const std::uint64_t plane : planes_[agent / word_agents])
      top = 2 * top + (plane >> agent % word_agents & 1);
    return top << doubt_fine_bits | fine_bits_(step_, agent) >> doubt_planes;
  }

 private:
  FineBits fine_bits_;
  std::vector<BulkGenerator> draws_;
  std::vector<std::array<std::uint64_t, doubt_planes>> planes_;
  std::int64_t step_ = -1;
};

/// Uniform 32-bit numbers, `count` of them at each step.
class Whims {
 public:
  Whims(int count, std::uint64_t seed) : whims_(count) {
    for (int index = 0; index < whim_generators; ++index)
      draws_.push_back(open_bulk_stream(seed, Stream::whim, index));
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
  std::vector<BulkGenerator> draws_;
  std::vector<std::uint32_t> whims_;
};

}  // namespace mg::plain
