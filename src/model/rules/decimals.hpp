// Helps to convert the decimal numbers that users type into exact integers.
#pragma once

#include <cmath>

namespace mg {

/// Undoes the rounding error in a product of decimals: 0.29 × 100 is 29, not 28.999….
inline double snap_to_integer(double product) {
  const double nearest = std::round(product);
  return std::abs(product - nearest) <= 1e-15 * std::abs(nearest) ? nearest : product;
}

}  // namespace mg
