#include <cmath>
#include <numbers>

#include "mg/theory.hpp"

namespace mg::theory {
namespace {

double e_of(double z) { return std::erf(z / std::numbers::sqrt2); }

double q_of(double z) {
  const double tail = std::sqrt(2 / std::numbers::pi) * std::exp(-z * z / 2) / z;
  return std::erfc(z / std::numbers::sqrt2) - tail + e_of(z) / (z * z);
}

}  // namespace

std::optional<Replica> replica(double alpha) {
  if (!std::isfinite(alpha) || alpha < 0.3) return std::nullopt;
  // α = z²(1 + Q) rises with z, and 0 < Q < 1 brackets the root.
  double low = std::sqrt(alpha / 2), high = std::sqrt(alpha);
  for (int halving = 0; halving < 60; ++halving) {
    const double z = (low + high) / 2;
    (z * z * (1 + q_of(z)) < alpha ? low : high) = z;
  }
  const double e = e_of(low), q = q_of(low);
  if (alpha <= e) return std::nullopt;  // χ diverges at α_c
  const double chi = e / (alpha - e);
  const double h = (1 + q) / (2 * (1 + chi) * (1 + chi));
  return Replica{q, h, h + (1 - q) / 2, std::erfc(low / std::numbers::sqrt2)};
}

}  // namespace mg::theory
