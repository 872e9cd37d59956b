// Tests whether a curve has a statistically significant minimum.
#pragma once

#include <span>
#include <vector>

#include "analysis/statistics/estimate.hpp"

namespace mg {

struct CurvePoint {
  Estimate height;
  std::int64_t runs;
};

/// The indices of the lowest point and of all that do not differ significantly from it, in order. Empty
/// unless the curve rises significantly on both sides of them.
std::vector<std::size_t> minimum_points(std::span<const CurvePoint> curve);

}  // namespace mg
