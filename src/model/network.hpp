// The graph of a run, and how an agent breaks ties within its neighbourhood: itself and its neighbours.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "mg/model.hpp"
#include "model/random/streams.hpp"
#include "model/words.hpp"

namespace mg {

/// Links each pair with the model's probability, in a time proportional to the number of links.
LinkList random_links(const Model& model, Generator draws);

/// The number of links of the given graph, or the mean number of a random one.
double mean_links(const Model& model);
/// An upper bound on a run's links, which a random graph exceeds with a probability below 10^-20.
std::int64_t most_links(const Model& model);

/// The neighbourhoods of one graph.
class Network {
 public:
  Network(int agents, const LinkList& links);

  /// The agent itself, and then its neighbours in ascending order.
  std::span<const std::int32_t> neighbourhood(std::size_t agent) const {
    return std::span(members_).subspan(starts_[agent], starts_[agent + 1] - starts_[agent]);
  }

  /// The agents in descending order of degree. An agent's index here is its node number.
  const std::vector<std::int32_t>& agents_by_node() const { return agents_by_node_; }
  std::size_t node_of(std::size_t agent) const { return nodes_[agent]; }

 private:
  std::vector<std::size_t> starts_;
  std::vector<std::int32_t> members_, agents_by_node_, nodes_;
};

/// On a network, ties are broken in rounds: one among strategies and, with advice, one among predictors.
/// In each, every agent has a uniform 32-bit number. Its top byte is the one at the agent's node number in
/// that round's part of the step's bytes, and the rest are FineBits. The tied candidates are put in order,
/// those that say +1 first, and the number picks one. So the top byte nearly always settles the action.
class NeighbourhoodDraws {
 public:
  enum Round { strategies, predictors };

  NeighbourhoodDraws(const Model& model, std::uint64_t seed)
      : round_bytes_(static_cast<std::size_t>(words_of(model)) * word_agents),
        rounds_(model.sharing == Sharing::advice ? 2 : 1),
        fine_bits_(seed) {}

  std::size_t bytes_per_step() const { return rounds_ * round_bytes_; }
  std::size_t first_byte(Round round) const { return round * round_bytes_; }

  /// Which of `count` candidates is drawn.
  std::size_t draw(std::size_t count, const std::uint8_t* bytes, std::int64_t step, Round round,
                   std::size_t node) const {
    if (count == 1) return 0;
    const std::size_t byte = first_byte(round) + node;
    const std::uint64_t number = std::uint64_t{bytes[byte]} << 24 | fine_bits_(step, past_agents + byte) >> 8;
    return number * count >> 32;
  }

 private:
  /// Thermal agents take the FineBits below this.
  static constexpr std::uint64_t past_agents = std::uint64_t{1} << 32;

  std::size_t round_bytes_, rounds_;
  FineBits fine_bits_;
};

}  // namespace mg
