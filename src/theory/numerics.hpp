// Numerical helpers for the large-N solutions.
#pragma once

#include <cmath>
#include <numbers>

namespace mg::theory {

inline double normal_density(double z) {
  return std::exp(-z * z / 2) * std::numbers::inv_sqrtpi / std::numbers::sqrt2;
}
inline double normal_below(double z) { return std::erfc(-z / std::numbers::sqrt2) / 2; }

/// Finds by bisection where `is_below_root` turns from true to false.
template <class Test>
double root_between(double low, double high, Test is_below_root, int halvings = 60) {
  for (; halvings > 0; --halvings) {
    const double middle = (low + high) / 2;
    (is_below_root(middle) ? low : high) = middle;
  }
  return low;
}

}  // namespace mg::theory
