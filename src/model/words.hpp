// Agents are grouped in words of 64. Each agent has one bit in a word of answers, coins or choices.
#pragma once

#include <bit>
#include <cstddef>
#include <cstdint>

#include "mg/model.hpp"

namespace mg {

inline constexpr int word_agents = 64;
inline int words_of(const Model& model) { return (model.agents + word_agents - 1) / word_agents; }

/// The bits of this word that stand for agents numbered below `count`.
inline std::uint64_t agents_below(std::int64_t count, std::size_t word) {
  const std::int64_t inside = count - static_cast<std::int64_t>(word) * word_agents;
  if (inside >= word_agents) return ~std::uint64_t{0};
  return inside <= 0 ? 0 : (std::uint64_t{1} << inside) - 1;
}

/// Calls visit(first + bit) for each bit that is set, from the lowest.
template <class Visit>
void for_each_bit(std::uint64_t word, std::size_t first, Visit visit) {
  for (; word != 0; word &= word - 1) visit(first + std::countr_zero(word));
}

}  // namespace mg
