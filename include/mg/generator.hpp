/// \file
/// The random number generator of the games. It gives the same numbers on every machine.
#pragma once

#include <bit>
#include <cstdint>

namespace mg {

/// xoroshiro128++ (Blackman and Vigna). It needs no multiplication, so vector lanes can run it too.
struct Generator {
  std::uint64_t low = 0;   ///< The first half of the state
  std::uint64_t high = 0;  ///< The second half. The two must not both be 0.

  /// Returns 64 random bits.
  std::uint64_t next() {
    const std::uint64_t result = std::rotl(low + high, 17) + low;
    const std::uint64_t mixed = low ^ high;
    low = std::rotl(low, 49) ^ mixed ^ (mixed << 21);
    high = std::rotl(mixed, 28);
    return result;
  }

  /// Returns a uniform integer below 2^count.
  /// \param count The number of bits, from 1 to 32.
  std::uint32_t bits(int count) { return static_cast<std::uint32_t>(next() >> (64 - count)); }

  /// Returns an exactly uniform integer from 0 to `highest`, by rejection sampling.
  /// \param highest The largest possible result.
  std::uint32_t up_to(std::uint32_t highest) {
    const int width = 32 - std::countl_zero(highest | 1);
    std::uint32_t value = bits(width);
    while (value > highest) value = bits(width);
    return value;
  }

  /// Returns a uniform integer below `count` from a single draw. Each probability is right to a relative
  /// error of 2^-32. For a count of 2^m it equals bits(m).
  /// \param count The number of possible results.
  std::uint32_t below(std::uint32_t count) {
    const std::uint64_t draw = next();
    return static_cast<std::uint32_t>(((draw >> 32) * count + ((draw & UINT32_MAX) * count >> 32)) >> 32);
  }

  /// Returns a uniform number in [0, 1).
  double uniform() { return static_cast<double>(next() >> 11) * 0x1p-53; }

  /// Returns whether both will give the same numbers.
  bool operator==(const Generator&) const = default;
};

}  // namespace mg
