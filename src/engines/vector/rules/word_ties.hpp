// Breaks the ties of 64 agents at once, with the same draws as plain::TieBreaker.
#pragma once

#include <cstddef>
#include <cstdint>

#include "mg/generator.hpp"

namespace mg {

/// `candidates` has a word for each slot, with a bit set for each agent who may play it. Afterwards each
/// agent has at most one bit left. `coins` is work space of the same length.
[[gnu::always_inline]] inline void break_word_ties(std::uint64_t* candidates, std::size_t slots,
                                                   Generator& draws, std::uint64_t* coins) {
  std::uint64_t two_or_more = 0;
  for (;;) {
    std::uint64_t one_or_more = 0, three_or_more = 0;
    two_or_more = 0;
    for (std::size_t slot = 0; slot < slots; ++slot) {
      three_or_more |= two_or_more & candidates[slot];
      two_or_more |= one_or_more & candidates[slot];
      one_or_more |= candidates[slot];
    }
    if (three_or_more == 0) break;
    // Each candidate tosses a coin, and tails drop out unless all show tails.
    std::uint64_t has_heads = 0;
    for (std::size_t slot = 0; slot < slots; ++slot) {
      coins[slot] = draws.next();
      has_heads |= coins[slot] & candidates[slot];
    }
    for (std::size_t slot = 0; slot < slots; ++slot)
      candidates[slot] &= coins[slot] | ~(three_or_more & has_heads);
  }
  // One coin decides between the last two: heads drops the first, and tails the second.
  std::uint64_t drops = draws.next() & two_or_more;
  for (std::size_t slot = 0; slot < slots; ++slot) {
    const std::uint64_t listed = candidates[slot];
    candidates[slot] = listed & ~drops;
    drops ^= listed & two_or_more;
  }
}

}  // namespace mg
