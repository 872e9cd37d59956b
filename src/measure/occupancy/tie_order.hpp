// The random order by which one run ranks strategies that have equal scores.
#pragma once

#include <cstdint>
#include <vector>

namespace mg {

/// A random permutation of the pairs of strategies, and a random choice of one strategy from each pair.
struct TieOrder {
  /// Up to this many pairs are ranked by comparing every two of them.
  static constexpr std::size_t max_compared_pairs = 64;

  TieOrder(int memory, std::uint64_t run_seed);

  /// For each pair in tie order, the strategy that ranks above its partner at S = 0.
  std::vector<std::int32_t> tie_winners() const;

  std::vector<std::uint32_t> pairs;          ///< in tie order
  std::vector<std::uint8_t> first_wins_tie;  ///< by pair: whether R ranks above R + P at S = 0
  std::vector<std::uint8_t> positions;  ///< by pair: its index in `pairs`; empty above max_compared_pairs
};

}  // namespace mg
