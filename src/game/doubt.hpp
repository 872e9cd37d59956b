// When a thermal agent plays its worst strategy. Its doubt is a fresh uniform 32-bit number at every step.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>

#include "game/boltzmann.hpp"

namespace mg {

/// The top bits of a doubt come in planes, one bit for each agent of a word. The rest are FineBits.
inline constexpr int doubt_planes = 10, doubt_fine_bits = 32 - doubt_planes;

class DoubtRule {
 public:
  /// With two strategies, Boltzmann's rule is a chance of playing the worse one. That chance is tabled by
  /// half the gap between the scores, for as long as its top bits are not all zero, unless that is too long.
  static constexpr int most_tabled_gaps = 512;

  /// Otherwise thermal agents draw from the Boltzmann weights of all their strategies.
  static bool applies_to(const Model& model) {
    if (!model.is_thermal()) return false;
    return model.theta > 0 ||
           (model.strategies == 2 && DoubtRule(model).top_of_limit(2 * most_tabled_gaps) == 0);
  }

  explicit DoubtRule(const Model& model)
      : theta_limit_(model.temperature > 0 ? -1 : std::llround(model.theta * 0x1p32)),
        halvings_(boltzmann::halvings_per_unit(model)) {}

  bool depends_on_gap() const { return theta_limit_ < 0; }

  /// The agent plays its worst strategy if its doubt is below this. `gap` is its best score less its worst.
  std::int64_t limit(std::int64_t gap) const {
    if (!depends_on_gap()) return theta_limit_;
    const double weight = boltzmann::weight(gap, halvings_);
    return static_cast<std::int64_t>(weight / (1 + weight) * 0x1p32);
  }

  /// A doubt whose top bits are less is below the limit, and one whose top bits are more is not.
  std::uint32_t top_of_limit(std::int64_t gap) const {
    return static_cast<std::uint32_t>(std::min<std::int64_t>(limit(gap), UINT32_MAX) >> doubt_fine_bits);
  }

  /// For a doubt whose top bits equal top_of_limit.
  bool fine_bits_are_below(std::uint32_t fine_bits, std::int64_t gap) const {
    return (std::int64_t{top_of_limit(gap)} << doubt_fine_bits | fine_bits >> doubt_planes) < limit(gap);
  }

 private:
  std::int64_t theta_limit_;
  float halvings_;
};

}  // namespace mg
