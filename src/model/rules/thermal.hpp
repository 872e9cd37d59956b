// Decides when a thermal agent plays its worst strategy. At every step the agent draws a uniform 32-bit
// number, and plays the worst if that is below its chance of doing so. Chances are in units of 2^-32.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "model/rules/boltzmann.hpp"

namespace mg {

/// The top bits of a draw come in planes, one bit for each agent of a word. The rest are FineBits.
inline constexpr int thermal_planes = 10, thermal_fine_bits = 32 - thermal_planes;

class ThermalRule {
 public:
  /// With two strategies, Boltzmann's rule is a chance of playing the worse one. That chance is tabled by
  /// half the gap between the scores, for as long as its top bits are not all zero, unless that is too long.
  static constexpr int most_tabled_gaps = 512;

  /// Where this is false, thermal agents draw from the Boltzmann weights of all their strategies.
  static bool applies_to(const Model& model) {
    if (!model.is_thermal()) return false;
    return model.theta > 0 || (model.strategies == 2 && !model.shares_strategies() &&
                               ThermalRule(model).top_of_chance(2 * most_tabled_gaps) == 0);
  }

  explicit ThermalRule(const Model& model)
      : theta_(model.temperature > 0 ? -1 : std::llround(model.theta * 0x1p32)),
        halvings_(boltzmann::halvings_per_unit(model)) {}

  bool depends_on_gap() const { return theta_ < 0; }

  /// `gap` is the agent's best score less its worst.
  template <class Score>
  std::int64_t chance(Score gap) const {
    if (!depends_on_gap()) return theta_;
    const double weight = boltzmann::weight(gap, halvings_);
    return static_cast<std::int64_t>(weight / (1 + weight) * 0x1p32);
  }

  /// The top bits of the chance. They decide the comparison with a draw, unless its top bits are the same.
  std::uint32_t top_of_chance(std::int64_t gap) const {
    return static_cast<std::uint32_t>(std::min<std::int64_t>(chance(gap), UINT32_MAX) >> thermal_fine_bits);
  }

  /// For a draw whose top bits equal top_of_chance.
  bool fine_bits_are_below(std::uint32_t fine_bits, std::int64_t gap) const {
    return (std::int64_t{top_of_chance(gap)} << thermal_fine_bits | fine_bits >> thermal_planes) <
           chance(gap);
  }

 private:
  std::int64_t theta_;  // or -1 under a temperature
  float halvings_;
};

}  // namespace mg
