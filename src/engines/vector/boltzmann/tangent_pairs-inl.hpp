// A faster replacement for int16_agents-inl.hpp, for two strategies at a temperature so high that an agent's
// chances change slowly.
//
// The chance of the first slot is 1 / (1 + e^x), where x is `rate` times the wins by which the second slot
// leads. Every few steps it is computed from the 16-bit weight, and in between its tangent approximates it.
#if defined(MG_VECTOR_TANGENT_PAIRS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_TANGENT_PAIRS_INL
#undef MG_VECTOR_TANGENT_PAIRS_INL
#else
#define MG_VECTOR_TANGENT_PAIRS_INL
#endif

#include "engines/vector/boltzmann/int16_draws-inl.hpp"
#include "engines/vector/boltzmann/int16_weights-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

class TangentPairs {
 public:
  TangentPairs(const Model& model, const Schedule& schedule, const GameState& state)
      : vectors_(vectors_for(model.agents, short_lanes)),
        rate_(exponent_per_win(model)),
        curve_(model, schedule, best_weight),
        error_(error_of_lines(model, schedule)) {
    assert(rate_ < 0.02);
    reset_leaders();
    for (int agent = 0; agent < model.agents; ++agent) {
      if (mg::has_been_best(state, agent, 0)) lane_at(lowest_.data(), agent) = Int16Scores::zero_offset;
      if (mg::has_been_best(state, agent, 1)) lane_at(highest_.data(), agent) = Int16Scores::zero_offset;
    }
    // Mark the lanes past N as having had both leaders, so that they never need tracking.
    for (std::size_t lane = model.agents; lane < vectors_ * short_lanes; ++lane)
      lane_at(lowest_.data(), lane) = lane_at(highest_.data(), lane) = Int16Scores::zero_offset;
  }

  int safe_margin() const { return 2 * error_; }

  bool has_been_best(std::size_t agent, std::size_t slot) const {
    return slot == 0 ? lane_at(lowest_.data(), agent) <= Int16Scores::zero_offset
                     : lane_at(highest_.data(), agent) >= Int16Scores::zero_offset;
  }
  void reset_leaders() {
    for (std::size_t vector = 0; vector < vectors_; ++vector) {
      lowest_[vector] = hn::Set(ShortTag(), UINT16_MAX);
      highest_[vector] = hn::Zero(ShortTag());
    }
    tracks_leaders_ = true;
  }

  HWY_INLINE void compute_weights(const Int16Scores& scores) {
    if ((scores.steps() & (period_ - 1)) == 0) update_tangents(scores.lanes());
    if (tracks_leaders_) track_leaders(scores.lanes());
  }

  /// Each tangent is lowered by the error bound, so a draw is undecided from the tangent up to twice the
  /// error above it.
  HWY_INLINE auto draw_function(const Int16Scores& scores, const Shorts* row, Shorts ignored_change) const {
    return [ignored_change, row, wins = scores.lanes(), heights = heights_.data(), slopes = slopes_.data()](
               std::size_t vector, Shorts uniform) HWY_ATTR {
      const SignedTag d;
      const Signed line = hn::BitCast(d, heights[vector] - slopes[vector] * wins[vector]);
      const Signed excess = hn::SaturatedSub(hn::BitCast(d, hn::ShiftRight<1>(uniform)), line);
      return Int16Draw::at_edge(excess, hn::BitCast(ShortTag(), excess), row[vector], ignored_change);
    };
  }

 private:
  /// Chances are in units of 1 / certain.
  static constexpr int certain = 1 << 15;
  /// The 16-bit value of a weight of 1. It leaves room above it for the error.
  static constexpr int best_weight = 65'000;

  /// The largest error in comparing a tangent with the top 15 bits of a draw, in the same unit.
  int error_of_lines(const Model& model, const Schedule& schedule) const {
    const Int16Weights::Parabola parabola = curve_.parabola();
    const int height = max_int16_error(
        model, schedule, [&](Shorts nearness) HWY_ATTR { return lesser_chance(parabola.weight(nearness)); },
        [](Floats weight)
            HWY_ATTR { return hn::Set(FloatTag(), certain) * weight / (hn::Set(FloatTag(), 1) + weight); });
    const double moves = period_ - 1, x = rate_ * moves;
    const double curvature = certain * 0.0963 * x * x / 2;  // the second derivative stays below 0.0963
    const double slope = 0.6 + rate_ * (height + 2);  // the slope is rounded, and inherits the height's error
    return static_cast<int>(height + curvature + moves * slope + 3);
  }

  /// w / (1 + w) in the unit of a chance, by a polynomial that is good to two units.
  static HWY_INLINE Shorts lesser_chance(Shorts weight) {
    Shorts rest = hn::Set(ShortTag(), 3933);
    for (const std::uint16_t term : {15097, 26748, 32095, 32965})
      rest = hn::Set(ShortTag(), term) - hn::MulHigh(weight, rest);
    return hn::MulHigh(weight, rest);
  }

  HWY_INLINE void track_leaders(const Shorts* wins) {
    Shorts *const lowest = lowest_.data(), *const highest = highest_.data();
    for (std::size_t vector = 0, end = vectors_; vector < end; ++vector) {
      lowest[vector] = hn::Min(lowest[vector], wins[vector]);
      highest[vector] = hn::Max(highest[vector], wins[vector]);
    }
  }

  /// Whether any slot that has never led could take or share the lead within one period.
  HWY_INLINE bool leaders_may_change(const Shorts* wins) const {
    const ShortTag d;
    const Shorts zero_offset = hn::Set(d, Int16Scores::zero_offset), period = hn::Set(d, period_);
    Shorts may_change = hn::Zero(d);
    for (std::size_t vector = 0; vector < vectors_; ++vector) {
      const Shorts first = hn::Min(hn::SaturatedSub(lowest_[vector], zero_offset),
                                   hn::SaturatedSub(zero_offset + period, wins[vector]));
      const Shorts second = hn::Min(hn::SaturatedSub(zero_offset, highest_[vector]),
                                    hn::SaturatedSub(wins[vector], zero_offset - period));
      may_change = hn::Or3(may_change, first, second);
    }
    return !is_empty(may_change);
  }

  /// A height is the tangent's value at a lane value of 0, modulo 2^16.
  HWY_NOINLINE void update_tangents(const Shorts* wins) {
    const ShortTag d;
    const Int16Weights::Parabola parabola = curve_.parabola();
    const Shorts zero_offset = hn::Set(d, Int16Scores::zero_offset), reach = hn::Set(d, curve_.reach()),
                 all = hn::Set(d, certain);
    const Shorts error = hn::Set(d, error_), steepness = hn::Set(d, steepness_);
    Shorts *const heights = heights_.data(), *const slopes = slopes_.data();
    const std::size_t vectors = vectors_;
    for (std::size_t vector = 0; vector < vectors; ++vector) {
      const Shorts gap = hn::BitCast(d, hn::Abs(hn::BitCast(SignedTag(), wins[vector] - zero_offset)));
      heights[vector] = parabola.weight(hn::SaturatedSub(reach, gap));
    }
    for (std::size_t vector = 0; vector < vectors; ++vector) {
      const Shorts lesser = lesser_chance(heights[vector]), greater = all - lesser;
      // The slope is rate × p × (1 - p), at first with five more bits.
      const Shorts fine_slope = hn::MulHigh(hn::MulHigh(lesser + lesser, greater), steepness);
      slopes[vector] = hn::ShiftRight<5>(fine_slope + hn::Set(d, 16));
      const auto second_leads =
          hn::RebindMask(d, hn::BitCast(SignedTag(), wins[vector]) < hn::Zero(SignedTag()));
      heights[vector] = hn::IfThenElse(second_leads, lesser, greater) - error + slopes[vector] * wins[vector];
    }
    tracks_leaders_ = leaders_may_change(wins);
  }

  std::size_t vectors_;
  double rate_;
  std::uint16_t steepness_ = static_cast<std::uint16_t>(std::lround(rate_ * (1 << 21)));
  /// The steps between updates. It divides Int16Scores::clamp_interval, so the tangents are updated after
  /// every clamping.
  std::uint16_t period_ = rate_ < 0.007 ? 16 : 8;
  Int16Weights curve_;
  int error_;
  bool tracks_leaders_ = true;
  AlignedArray<Shorts> heights_{vectors_}, slopes_{vectors_};
  AlignedArray<Shorts> lowest_{vectors_},
      highest_{vectors_};  // the extremes of the lanes over the measured steps
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
