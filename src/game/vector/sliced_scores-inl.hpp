// The scores of agents with two strategies under any variant, one agent to a bit.
#if defined(MG_VECTOR_SLICED_SCORES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_SLICED_SCORES_INL
#undef MG_VECTOR_SLICED_SCORES_INL
#else
#define MG_VECTOR_SLICED_SCORES_INL
#endif

#include "game/vector/doubts-inl.hpp"
#include "game/vector/pack-inl.hpp"
#include "game/vector/sliced_numbers-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

/// Each agent has a half gap, (first score - second score) / 2, which is whole because the two start and move
/// by equal amounts. Under a threshold it also has each score less the lowest score that plays.
class SlicedScores {
 public:
  SlicedScores(const Model& model, const Schedule& schedule, std::size_t columns)
      : unit_(score_unit(model)),
        bias_(bias_in_units(model)),
        linear_(model.payoff == Payoff::linear),
        has_threshold_(model.threshold) {
    const std::int64_t most_payoff = unit_ * (linear_ ? model.agents : 1);
    // The newest payoff is added before the oldest expires.
    const std::int64_t reach =
        bias_ +
        most_payoff * std::min(schedule.total_steps(), model.horizon.value_or(schedule.total_steps()) + 1);
    lowest_playing_ = has_threshold_ ? std::clamp(threshold_in_units(model), -reach - 1, reach) + 1 : 0;
    planes_ = std::max(SlicedNumbers::planes_for(reach + std::abs(lowest_playing_)),
                       model.temperature > 0 ? LimitTable::least_planes : 0);
    amount_planes_ = most_payoff == 1 && !linear_ ? 0 : SlicedNumbers::planes_for(most_payoff) - 1;
    column_planes_ = planes_ * (has_threshold_ ? 3 : 1);
    numbers_ = AlignedArray<Words>(columns * column_planes_);
    amount_ = AlignedArray<Words>(amount_planes_);
    set_amount(hn::Set(WordTag(), unit_));
  }

  /// `above[slot]` are the agents whose strategy starts at +b. Returns those who are not tied.
  std::uint64_t start(std::size_t column, std::size_t lane, std::array<std::uint64_t, 2> above) const {
    half_gaps(column).set(lane, above[0] & ~above[1], bias_);
    half_gaps(column).set(lane, above[1] & ~above[0], -bias_);
    for (std::size_t slot = 0; has_threshold_ && slot < 2; ++slot) {
      margins(column, slot).set(lane, above[slot], bias_ - lowest_playing_);
      margins(column, slot).set(lane, ~above[slot], -bias_ - lowest_playing_);
    }
    return bias_ == 0 ? 0 : above[0] ^ above[1];
  }

  HWY_INLINE SlicedNumbers half_gaps(std::size_t column) const {
    return {&numbers_[column * column_planes_], planes_};
  }

  HWY_INLINE Words sitting_out(std::size_t column) const {
    return has_threshold_ ? margins(column, 0).negative() & margins(column, 1).negative()
                          : hn::Zero(WordTag());
  }

  /// Takes the size of the next payoffs from a pack's Steps.
  HWY_INLINE void weigh(Words steps) const {
    if (!linear_) return;
    const Words margin = hn::BitCast(WordTag(), hn::Abs(attendance_of(steps)));
    set_amount(unit_ == 1 ? margin : from_lanes(WordTag(), [&, lanes = to_lanes(margin)](std::size_t lane) {
      return lanes[lane] * unit_;
    }));
  }

  /// The strategies that answer `winner` gain, and the others lose. Returns the agents who are then not tied.
  HWY_INLINE Words pay(std::size_t column, Words first, Words second, Words winner) const {
    if (has_threshold_) {
      const Words all = hn::Not(hn::Zero(WordTag()));
      margins(column, 0).add(all, first ^ winner, amount_.data(), amount_planes_);
      margins(column, 1).add(all, second ^ winner, amount_.data(), amount_planes_);
    }
    return half_gaps(column).add(first ^ second, first ^ winner, amount_.data(), amount_planes_);
  }

 private:
  HWY_INLINE SlicedNumbers margins(std::size_t column, std::size_t slot) const {
    return {half_gaps(column).planes + (slot + 1) * planes_, planes_};
  }

  HWY_INLINE void set_amount(Words amount) const {
    Words *const planes = amount_.data(), *const end = planes + amount_planes_;
    const Words one = hn::Set(WordTag(), 1);
    for (Words* plane = planes; plane < end; ++plane, amount = hn::ShiftRight<1>(amount))
      *plane = hn::Zero(WordTag()) - (amount & one);
  }

  std::int64_t unit_, bias_, lowest_playing_ = 0;
  bool linear_, has_threshold_;
  std::size_t planes_ = 0, amount_planes_ = 0, column_planes_ = 0;
  AlignedArray<Words> numbers_{0}, amount_{0};
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
