// Approximates boltzmann_choice of plain/random_choice.hpp, from 16-bit weights and the top 16 bits of each
// uniform number u.
//
// An agent passes over a slot if its target, u times the sum of its weights, is at least the cumulative
// weight up to that slot. In the difference of the two, each weight counts u or 1 - u times, so the error is
// at most s - 1 times that of one weight. Rounding adds less than 2. If the target is further than that from
// every cumulative weight, the slot is the one that the exact rule picks.
#if defined(MG_VECTOR_INT16_AGENTS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_INT16_AGENTS_INL
#undef MG_VECTOR_INT16_AGENTS_INL
#else
#define MG_VECTOR_INT16_AGENTS_INL
#endif

#include "engines/vector/boltzmann/int16_draws-inl.hpp"
#include "engines/vector/boltzmann/int16_weights-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

/// If FixedSlots is above 0, the loops over slots are unrolled.
template <std::size_t FixedSlots>
class Int16Agents {
 public:
  Int16Agents(const Model& model, const Schedule& schedule, const GameState& state)
      : slots_(model.strategies),
        vectors_(vectors_for(model.agents, short_lanes)),
        curve_(model, schedule, max_total_weight / model.strategies) {
    const int best_weight = max_total_weight / model.strategies;
    error_ = max_int16_error(
        model, schedule,
        [parabola = curve_.parabola()](Shorts nearness) HWY_ATTR { return parabola.weight(nearness); },
        [best_weight](Floats weight)
            HWY_ATTR { return weight * hn::Set(FloatTag(), static_cast<float>(best_weight)); });
    assert(max_total_weight + model.strategies * error_ <= INT16_MAX);
    for (int agent = 0; agent < model.agents; ++agent) {
      for (std::size_t slot = 0; slot < slots_; ++slot)
        max_nearness(agent, slot) = mg::has_been_best(state, agent, slot) ? curve_.reach() : 0;
    }
  }

  int safe_margin() const { return static_cast<int>(slots_ - 1) * error_ + 2; }

  bool has_been_best(std::size_t agent, std::size_t slot) const {
    return max_nearness(agent, slot) == curve_.reach();
  }
  void reset_leaders() {
    for (std::size_t index = 0; index < vectors_ * slots_; ++index)
      max_nearness_[index] = hn::Zero(ShortTag());
  }

  /// Two short loops are faster than one, in which the CPU would wait for a long chain of multiplications.
  HWY_NOINLINE void compute_weights(const Int16Scores& scores) {
    find_nearness(scores.lanes());
    const Int16Weights::Parabola curve = curve_.parabola();
    Shorts* const weights = weights_.data();
    HWY_UNROLL(2)
    for (std::size_t index = 0, end = vectors_ * slots(); index < end; ++index)
      weights[index] = curve.weight(weights[index]);
  }

  /// The function that Int16Draws::draw needs. Call compute_weights() first.
  HWY_INLINE auto draw_function(const Int16Scores& /*scores*/, const Shorts* row,
                                Shorts ignored_change) const {
    return [ignored_change, row, slots = slots_, first_weights = weights_.data()](std::size_t vector,
                                                                                  Shorts uniform) HWY_ATTR {
      const SignedTag d;
      const std::size_t others = (FixedSlots > 0 ? FixedSlots : slots) - 1;
      const Shorts *const weights = first_weights + vector * (others + 1), *const gains =
                                                                               row + vector * others;
      Shorts total = weights[0];
      for (std::size_t slot = 1; slot <= others; ++slot) total = total + weights[slot];
      Signed excess = hn::BitCast(d, hn::MulHigh(uniform, total));
      Int16Draw draw = {hn::Zero(d), hn::Set(ShortTag(), UINT16_MAX), hn::Zero(d)};
      for (std::size_t other = 0; other < others; ++other) {
        excess = excess - hn::BitCast(d, weights[other]);
        const Shorts change = other == 0 ? gains[0] : gains[other] - gains[other - 1];
        const Int16Draw at_edge =
            Int16Draw::at_edge(excess, hn::BitCast(ShortTag(), hn::Abs(excess)), change, ignored_change);
        draw = {draw.minus_slot + at_edge.minus_slot,
                other == 0 ? at_edge.margin : hn::Min(draw.margin, at_edge.margin), draw.gain + at_edge.gain};
      }
      return draw;
    };
  }

 private:
  /// The sum of an agent's weights is at most about this, so that differences fit in a signed 16-bit number.
  static constexpr int max_total_weight = 32'000;

  std::size_t slots() const { return FixedSlots > 0 ? FixedSlots : slots_; }

  HWY_INLINE void find_nearness(const Shorts* HWY_RESTRICT wins) {
    const std::size_t others = slots() - 1;
    const Shorts zero_offset = hn::Set(ShortTag(), Int16Scores::zero_offset),
                 reach = hn::Set(ShortTag(), curve_.reach());
    Shorts *HWY_RESTRICT max_nearness = max_nearness_.data(), *HWY_RESTRICT nearness = weights_.data();
    const auto note = [&](Shorts near) HWY_ATTR {
      *max_nearness = hn::Max(*max_nearness, near);
      ++max_nearness;
      *nearness++ = near;
    };
    for (const Shorts* const end = wins + vectors_ * others; wins < end; wins += others) {
      Shorts best = zero_offset;
      for (std::size_t other = 0; other < others; ++other) best = hn::Max(best, wins[other]);
      const Shorts edge = best - reach;
      note(hn::SaturatedSub(zero_offset, edge));
      for (std::size_t other = 0; other < others; ++other) note(hn::SaturatedSub(wins[other], edge));
    }
  }

  /// A strategy has led if its nearness has ever had the largest possible value.
  std::uint16_t& max_nearness(std::size_t agent, std::size_t slot) const {
    return lane_at(&max_nearness_[agent / short_lanes * slots_ + slot], agent % short_lanes);
  }

  std::size_t slots_, vectors_;
  Int16Weights curve_;
  int error_ = 0;  // the largest error of a weight
  AlignedArray<Shorts> max_nearness_{vectors_ * slots_}, weights_{vectors_ * slots_};  // [vector][slot]
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
