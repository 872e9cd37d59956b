// An unbiased estimate of the mean square of a conditional mean, such as the predictability H.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>

#include "mg/constants.hpp"
#include "mg/trace.hpp"

namespace mg {

/// Σ_μ ρ(μ) ⟨A|μ⟩₁ ⟨A|μ⟩₂ over the two halves of the measured steps. Their noise is independent, so it adds
/// no bias.
///
/// A history that occurs in only one half has no product. With n visits that has probability 2^(1 - n), so
/// the other histories with n visits are weighted up to compensate. Otherwise rare histories, whose ⟨A|μ⟩ is
/// larger, would count too little. Histories with a single visit are assumed to be like the rest.
class ProductOfHalves {
 public:
  void add(Visits first, Visits both) {
    const std::int64_t in_both = std::min<std::int64_t>(std::min(first.count, both.count - first.count), 1);
    const double weight =
        static_cast<double>(in_both * both.count) * weight_correction[std::min<std::int64_t>(both.count, 63)];
    const double pairs = static_cast<double>(first.count) * static_cast<double>(both.count - first.count);
    products_ += weight * static_cast<double>(first.attendance) *
                 static_cast<double>(both.attendance - first.attendance) /
                 (pairs + static_cast<double>(1 - in_both));
    weights_ += weight;
  }

  double value() const { return weights_ > 0 ? products_ / weights_ : not_applicable; }

 private:
  static constexpr std::array<double, 64> weight_correction = [] {
    std::array<double, 64> by_visits{};
    for (int n = 2; n < 64; ++n) by_visits[n] = 1 / (1 - 2 / static_cast<double>(std::uint64_t{1} << n));
    return by_visits;
  }();

  double products_ = 0, weights_ = 0;
};

}  // namespace mg
