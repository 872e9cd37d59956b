#include "analysis/statistics/minimum.hpp"

namespace mg {
namespace {

/// Significance levels: for finding a minimum in a flat curve, and for telling two equal points apart.
constexpr double false_minimum_rate = 0.002, false_order_rate = 0.01;

}  // namespace

std::vector<std::size_t> minimum_points(std::span<const CurvePoint> curve) {
  if (curve.size() < 3) return {};
  const CurvePoint lowest =
      std::ranges::min(curve, {}, [](const CurvePoint& point) { return point.height.value; });
  std::vector<double> p_values;  // of each point's difference from the lowest
  std::vector<std::size_t> tied;
  for (const auto& [height, runs] : curve) {
    const Estimate rise{height.value - lowest.height.value, std::hypot(height.error, lowest.height.error)};
    p_values.push_back(p_value(rise, std::min(runs, lowest.runs)));
    if (p_values.back() >= false_order_rate) tied.push_back(p_values.size() - 1);
  }
  // Bonferroni correction: any pair of points could have differed by chance.
  const double pairs = static_cast<double>(curve.size() * (curve.size() - 1)) / 2;
  const auto rises = [&](std::span<const double> side) {
    return std::ranges::any_of(side, [&](double p) { return p < false_minimum_rate / pairs; });
  };
  const std::span<const double> all(p_values);
  if (!rises(all.first(tied.front())) || !rises(all.subspan(tied.back() + 1))) tied.clear();
  return tied;
}

}  // namespace mg
