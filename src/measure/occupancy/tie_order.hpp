#pragma once

#include <cstdint>
#include <vector>

namespace mg {

/// The random order and orientation of the pairs of strategies, by which one run breaks ties of score.
struct TieOrder {
  /// So few pairs are ranked by comparing each with each.
  static constexpr std::size_t few_pairs = 64;

  TieOrder(int memory, std::uint64_t run_seed);

  /// One strategy of each pair, in that order. At S = 0 it ranks above its partner.
  std::vector<std::int32_t> leaders() const;

  std::vector<std::uint32_t> pairs;
  std::vector<std::uint8_t> first_leads;  ///< by pair
  std::vector<std::uint8_t> places;       ///< by pair, if they are few: where it is in `pairs`
};

}  // namespace mg
