// Philox2x64-10, the counter-based generator of Salmon, Moraes, Dror and Shaw, "Parallel random numbers: as
// easy as 1, 2, 3" (SC11). For each key it is a bijection of the 128-bit counter.
#pragma once

#include <array>
#include <cstdint>

namespace mg {

constexpr std::array<std::uint64_t, 2> philox2x64(std::array<std::uint64_t, 2> counter, std::uint64_t key) {
  constexpr int rounds = 10;
  constexpr std::uint64_t multiplier = 0xd2b74407b1ce6e93;
  constexpr std::uint64_t key_increment = 0x9e3779b97f4a7c15;  // 2^64 divided by the golden ratio
  for (int round = 0; round < rounds; ++round, key += key_increment) {
    const auto product = static_cast<__uint128_t>(multiplier) * counter[0];
    const auto high = static_cast<std::uint64_t>(product >> 64), low = static_cast<std::uint64_t>(product);
    counter = {high ^ key ^ counter[1], low};
  }
  return counter;
}

}  // namespace mg
