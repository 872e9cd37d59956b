// Where a curve has its minimum, as far as the error bars tell. plot/evidence.py holds the same rule.
#pragma once

#include <span>
#include <vector>

#include "analysis/statistics/estimate.hpp"

namespace mg {

struct CurvePoint {
  Estimate height;
  std::int64_t runs;
};

/// The lowest point and all that cannot be told from it, in order. None unless the curve rises clearly on
/// both sides of them.
std::vector<std::size_t> lowest_points(std::span<const CurvePoint> curve);

}  // namespace mg
