// Approximate Boltzmann weights in 16 bits, with a bound on their error.
//
// Gaps are counted in wins, which are two points each. The reach is the gap beyond which a weight is
// negligible. A strategy's nearness is the reach minus its gap to the agent's best, or 0 if that is negative.
// Its weight is the 16th power of a parabola in the nearness. The error is measured against boltzmann::weight
// at every gap, so no result depends on how good the parabola is.
#if defined(MG_VECTOR_INT16_WEIGHTS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_INT16_WEIGHTS_INL
#undef MG_VECTOR_INT16_WEIGHTS_INL
#else
#define MG_VECTOR_INT16_WEIGHTS_INL
#endif

#include <algorithm>
#include <cmath>
#include <vector>

#include "engines/vector/boltzmann/boltzmann_weight-inl.hpp"
#include "engines/vector/boltzmann/int16_scores-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

class Int16Weights {
 public:
  /// The constants of the parabola, which a loop should hold in registers.
  struct Parabola {
    Shorts spread, constant, linear, square;

    HWY_INLINE Shorts weight(Shorts nearness) const {
      const Shorts fraction = nearness * spread;
      Shorts power = constant + hn::MulHigh(fraction, linear + hn::MulHigh(fraction, square));
      for (int squarings = 0; squarings < 4; ++squarings) power = hn::MulHigh(power, power);
      return power;
    }
  };

  /// `best_weight` is the weight of a best strategy.
  Int16Weights(const Model& model, const Schedule& schedule, int best_weight)
      : reach_(static_cast<int>(max_weighted_gap(model, schedule))), spread_(UINT16_MAX / reach_) {
    // The parabola whose 16th power is nearest to e^-x, to 2 × 10^-4. It falls until x = 17.4.
    constexpr double p0 = 0.9999881, p1 = -0.06236646, p2 = 0.00179324;
    const double rate = exponent_per_win(model), x = rate * reach_, per_fraction = rate * one / spread_;
    const double height = one * std::pow(best_weight / one, 1.0 / 16);
    constant_ = std::lround(height * (p0 + x * (p1 + x * p2)) + 1.25);  // the products are rounded down
    linear_ = std::lround(-height * per_fraction * (p1 + 2 * x * p2));
    square_ = std::lround(height * per_fraction * per_fraction * p2);
  }

  int reach() const { return reach_; }

  HWY_INLINE Parabola parabola() const {
    const ShortTag d;
    return {hn::Set(d, spread_), hn::Set(d, constant_), hn::Set(d, linear_), hn::Set(d, square_)};
  }

 private:
  static constexpr double one = 1 << 16;

  int reach_;
  std::uint16_t spread_, constant_, linear_, square_;
};

/// The largest difference between approximation_of(nearness) and exact_of(the true weight), over all gaps.
/// exact_of must be increasing, with exact_of(0) = 0.
template <class CoarseOf, class ExactOf>
HWY_INLINE int max_int16_error(const Model& model, const Schedule& schedule, CoarseOf approximation_of,
                               ExactOf exact_of) {
  const auto reach = static_cast<int>(max_weighted_gap(model, schedule));
  const float halvings_per_unit = boltzmann::halvings_per_unit(model);
  std::vector<std::uint16_t> approximate(reach + short_lanes);
  for (int nearness = 0; nearness <= reach; nearness += short_lanes)
    hn::StoreU(approximation_of(hn::Iota(ShortTag(), nearness)), ShortTag(), &approximate[nearness]);
  // Past the reach, the true weight lies between 0 and that at the reach.
  const IntTag d;
  Ints most = hn::Set(d, reach < schedule.total_steps() ? approximate[0] : 0);
  for (int nearness = 0; nearness <= reach; nearness += int_lanes) {
    const Ints gap = hn::Set(d, reach) - hn::Iota(d, nearness);
    const Ints exact =
        hn::ConvertTo(d, exact_of(boltzmann_weight(hn::Abs(gap + gap), halvings_per_unit)));  // rounded down
    const Ints above =
        hn::PromoteTo(d, hn::LoadU(hn::Rebind<std::uint16_t, IntTag>(), &approximate[nearness])) - exact;
    most = hn::Max(most, hn::IfThenZeroElse(gap < hn::Zero(d), hn::Max(above, hn::Set(d, 1) - above)));
  }
  return std::ranges::max(to_lanes(most));
}

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
