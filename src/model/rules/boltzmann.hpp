// The Boltzmann weights exp(-gap / T) of thermal agents. They use only basic IEEE operations, because libm's
// exp differs in its last bit between machines.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <numbers>

#include "model/rules/payoff.hpp"

namespace mg::boltzmann {

/// A weight is 2^-halvings. At 2^-100 it is negligible, and still a normal float.
inline constexpr float most_halvings = 100;

/// Adding this rounds to a whole number, and leaves that number in the float's low bits.
inline constexpr float rounder = 0x1p23F;

/// Taylor series of 2^-x, highest power first. Within 3e-7 for |x| ≤ 1/2.
inline constexpr std::array<float, 7> series = [] {
  std::array<float, 7> coefficients{};
  double term = 1;
  for (int power = 0; power < 7; ++power) {
    coefficients[6 - power] = static_cast<float>(term);
    term *= -std::numbers::ln2 / (power + 1);
  }
  return coefficients;
}();

/// How often a weight halves for each unit of score below the best. It is clamped where that changes no
/// choice.
inline float halvings_per_unit(const Model& model) {
  if (model.temperature == 0) return most_halvings;
  const double rate = std::numbers::log2e / model.temperature / static_cast<double>(score_unit(model));
  return static_cast<float>(std::clamp<double>(rate, 1e-30, most_halvings));
}

/// exp(-gap / T). Exactly 1 at a gap of 0.
template <class Score>
float weight(Score gap, float halvings_per_unit) {
  const float halvings = std::min(static_cast<float>(gap) * halvings_per_unit, most_halvings);
  const float shifted = halvings + rounder;
  const float rest = halvings - (shifted - rounder);
  float value = series[0];
  for (std::size_t i = 1; i < series.size(); ++i) value = value * rest + series[i];
  return std::bit_cast<float>(std::bit_cast<std::uint32_t>(value) -
                              (std::bit_cast<std::uint32_t>(shifted) << 23));
}

/// A uniform 32-bit draw as a number strictly between 0 and 1.
inline float fraction(std::uint32_t uniform) { return static_cast<float>((uniform >> 8) | 1) * 0x1p-24F; }

}  // namespace mg::boltzmann
