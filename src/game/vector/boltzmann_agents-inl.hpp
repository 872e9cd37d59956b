// Agents with whole scores, one to a lane: plain/minority.cpp's shortlist and pay, a word of agents at a
// time.
#if defined(MG_VECTOR_BOLTZMANN_AGENTS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_BOLTZMANN_AGENTS_INL
#undef MG_VECTOR_BOLTZMANN_AGENTS_INL
#else
#define MG_VECTOR_BOLTZMANN_AGENTS_INL
#endif

#include <cstdlib>

#include "game/boltzmann.hpp"
#include "game/engine.hpp"
#include "game/vector/agent_lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

using FloatTag = hn::RebindToFloat<IntTag>;
using Floats = hn::Vec<FloatTag>;

/// boltzmann::weight, operation for operation. A fused multiply-add would round differently.
HWY_INLINE Floats boltzmann_weight(Ints gap, float halvings_per_unit) {
  const FloatTag d;
  const Floats halvings =
      hn::Min(hn::ConvertTo(d, gap) * hn::Set(d, halvings_per_unit), hn::Set(d, boltzmann::most_halvings));
  const Floats shifted = halvings + hn::Set(d, boltzmann::rounder);
  const Floats rest = halvings - (shifted - hn::Set(d, boltzmann::rounder));
  Floats value = hn::Set(d, boltzmann::series[0]);
  for (std::size_t i = 1; i < boltzmann::series.size(); ++i)
    value = value * rest + hn::Set(d, boltzmann::series[i]);
  return hn::BitCast(d, hn::BitCast(IntTag(), value) - hn::ShiftLeft<23>(hn::BitCast(IntTag(), shifted)));
}

/// Scores are laid out as [word][slot][agent]. A FixedSlots above 0 unrolls the loops.
template <std::size_t FixedSlots>
class BoltzmannAgents {
 public:
  BoltzmannAgents(const Model& model, const Disorder& disorder)
      : slots_(model.strategies),
        size_(words_of(model) * slots_ * word_agents),
        threshold_(static_cast<std::int32_t>(std::clamp(threshold_in_units(model), -room, room))),
        halvings_(boltzmann::halvings_per_unit(model)),
        scores_(size_),
        weights_(slots_) {
    const std::int64_t bias = bias_in_units(model);
    make_room(bias);
    for (int agent = 0; bias != 0 && agent < model.agents; ++agent) {
      for (int slot = 0; slot < model.strategies; ++slot) {
        scores(agent / word_agents)[slot * word_agents + agent % word_agents] =
            static_cast<std::int32_t>(bias * disorder.bias_sign(agent, slot));
      }
    }
  }

  std::size_t slots() const { return FixedSlots > 0 ? FixedSlots : slots_; }

  /// Sets, for each slot, the agents for whom it has the best score.
  HWY_INLINE void find_best(std::size_t word, std::uint64_t* marks) const {
    const std::size_t slots = this->slots();
    const std::int32_t* score = scores(word);
    for (std::size_t slot = 0; slot < slots; ++slot) marks[slot] = 0;
    for (std::size_t first = 0; first < word_agents; first += int_lanes) {
      const Ints best = best_score(score + first);
      for (std::size_t slot = 0; slot < slots; ++slot)
        marks[slot] |= to_bits<IntTag>(hn::Load(IntTag(), score + slot * word_agents + first) == best, first);
    }
  }

  HWY_INLINE std::uint64_t above_threshold(std::size_t word) const {
    std::uint64_t above = 0;
    for (std::size_t first = 0; first < word_agents; first += int_lanes) {
      above |= to_bits<IntTag>(best_score(scores(word) + first) > hn::Set(IntTag(), threshold_), first);
    }
    return above;
  }

  HWY_INLINE void draw_boltzmann(std::size_t word, const LaneWhims& whims, std::uint64_t* drawn) const {
    const std::size_t slots = this->slots();
    Floats registers[FixedSlots + 1];
    Floats* reached = FixedSlots > 0 ? registers : weights_.data();
    for (std::size_t slot = 0; slot < slots; ++slot) drawn[slot] = 0;
    for (std::size_t first = 0; first < word_agents; first += int_lanes) {
      sum_weights(scores(word) + first, reached);
      const Ints odd =
          hn::BitCast(IntTag(),
                      hn::ShiftRight<8>(hn::Load(hn::RebindToUnsigned<IntTag>(),
                                                 whims.as<std::uint32_t>() + word * word_agents + first))) |
          hn::Set(IntTag(), 1);
      const Floats target =
          hn::ConvertTo(FloatTag(), odd) * hn::Set(FloatTag(), 0x1p-24F) * reached[slots - 1];
      for (std::size_t slot = 0; slot + 1 < slots; ++slot) {
        drawn[slot] |= to_bits<IntTag>(hn::RebindMask(IntTag(), reached[slot] > target), first);
      }
    }
    // So far each slot marks all who chose it or an earlier one.
    drawn[slots - 1] = ~std::uint64_t{0};
    for (std::size_t slot = slots - 1; slot > 0; --slot) drawn[slot] &= ~drawn[slot - 1];
  }

  /// `row` is as AnswerRows gives it. Throws ScoreOverflow rather than let a score wrap.
  HWY_INLINE void pay(const std::uint64_t* row, std::size_t words, std::int64_t payoff) {
    make_room(std::abs(payoff));
    const IntTag d;
    const std::size_t slots = this->slots();
    const Ints gain = hn::Set(d, static_cast<std::int32_t>(payoff)), loss = hn::Neg(gain);
    std::int32_t* score = scores_.data();
    for (std::size_t word = 0; word < words; ++word) {
      for (std::size_t slot = 0; slot < slots; ++slot) {
        const std::uint64_t answers = row[word * slots + slot];
        for (std::size_t first = 0; first < word_agents; first += int_lanes, score += int_lanes) {
          hn::Store(hn::Load(d, score) + hn::IfThenElse(to_flags(answers, first), gain, loss), d, score);
        }
      }
    }
  }

 private:
  /// Scores stay below this in size, so their differences fit 32 bits too.
  static constexpr std::int64_t room = (1 << 30) - 1;

  std::int32_t* scores(std::size_t word) const { return &scores_[word * slots() * word_agents]; }

  HWY_INLINE void make_room(std::int64_t change) {
    bound_ += change;
    if (bound_ < room) [[likely]]
      return;
    bound_ = change;
    for (std::size_t i = 0; i < size_; ++i) bound_ = std::max(bound_, change + std::abs(scores_[i]));
    if (bound_ >= room) throw ScoreOverflow();
  }

  HWY_INLINE Ints best_score(const std::int32_t* score) const {
    Ints best = hn::Load(IntTag(), score);
    for (std::size_t slot = 1; slot < slots(); ++slot)
      best = hn::Max(best, hn::Load(IntTag(), score + slot * word_agents));
    return best;
  }

  /// The running sum of the Boltzmann weights over the slots.
  HWY_INLINE void sum_weights(const std::int32_t* score, Floats* reached) const {
    const IntTag d;
    if constexpr (FixedSlots == 2) {  // the better one weighs exactly 1
      const Ints lead = hn::Load(d, score) - hn::Load(d, score + word_agents);
      const Floats lesser = boltzmann_weight(hn::Abs(lead), halvings_), one = hn::Set(FloatTag(), 1);
      reached[0] = hn::IfThenElse(hn::RebindMask(FloatTag(), lead > hn::Zero(d)), one, lesser);
      reached[1] = one + lesser;
    } else {
      const Ints best = best_score(score);
      Floats total = hn::Zero(FloatTag());
      for (std::size_t slot = 0; slot < slots(); ++slot) {
        total = total + boltzmann_weight(best - hn::Load(d, score + slot * word_agents), halvings_);
        reached[slot] = total;
      }
    }
  }

  std::size_t slots_, size_;
  std::int64_t bound_ = 0;  // no score is larger in size
  std::int32_t threshold_;
  float halvings_;
  AlignedArray<std::int32_t> scores_;
  AlignedArray<Floats> weights_;
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
