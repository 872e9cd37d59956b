#include "analysis/statistics/minimum.hpp"

namespace mg {
namespace {

/// Bounds on the chance that a flat curve is given a minimum, and that two equal points are told apart.
constexpr double false_dip_rate = 0.002, false_order_rate = 0.01;

}  // namespace

std::vector<std::size_t> lowest_points(std::span<const CurvePoint> curve) {
  if (curve.size() < 3) return {};
  const CurvePoint lowest =
      std::ranges::min(curve, {}, [](const CurvePoint& point) { return point.height.value; });
  std::vector<double> chances;  // of lying so far above the lowest by luck
  std::vector<std::size_t> tied;
  for (const auto& [height, runs] : curve) {
    const Estimate rise{height.value - lowest.height.value, std::hypot(height.error, lowest.height.error)};
    chances.push_back(chance_of(rise, std::min(runs, lowest.runs)));
    if (chances.back() >= false_order_rate) tied.push_back(chances.size() - 1);
  }
  // Any pair of points might have been the one to differ by luck.
  const double pairs = static_cast<double>(curve.size() * (curve.size() - 1)) / 2;
  const auto rises = [&](std::span<const double> side) {
    return std::ranges::any_of(side, [&](double chance) { return chance < false_dip_rate / pairs; });
  };
  const std::span<const double> all(chances);
  if (!rises(all.first(tied.front())) || !rises(all.subspan(tied.back() + 1))) tied.clear();
  return tied;
}

}  // namespace mg
