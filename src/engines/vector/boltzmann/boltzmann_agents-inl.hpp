// The agents of the Boltzmann engine, whose scores are 32-bit integers that convert directly to floats. A
// vector holds one slot's scores for a part of a word of agents.
#if defined(MG_VECTOR_BOLTZMANN_AGENTS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_BOLTZMANN_AGENTS_INL
#undef MG_VECTOR_BOLTZMANN_AGENTS_INL
#else
#define MG_VECTOR_BOLTZMANN_AGENTS_INL
#endif

#include <cstdlib>

#include "engines/engine.hpp"
#include "engines/vector/boltzmann/boltzmann_weight-inl.hpp"
#include "engines/vector/common/layout.hpp"
#include "engines/vector/common/uniforms-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

/// Scores are laid out as [word][slot][agent]. If FixedSlots is above 0, the loops over slots are unrolled.
template <std::size_t FixedSlots>
class BoltzmannAgents {
 public:
  /// `first_scores` are laid out as in GameState, and must be below max_boltzmann_score in magnitude.
  BoltzmannAgents(const Model& model, std::span<const std::int64_t> first_scores)
      : slots_(model.strategies),
        size_(words_of(model) * slots_ * word_agents),
        threshold_(static_cast<std::int32_t>(std::clamp(threshold_in_units(model), -max_score, max_score))),
        halvings_(boltzmann::halvings_per_unit(model)),
        scores_(size_),
        weights_(slots_) {
    for (std::size_t held = 0; held < first_scores.size(); ++held) {
      bound_ = std::max(bound_, std::abs(first_scores[held]));
      score(held / slots_, held % slots_) = static_cast<std::int32_t>(first_scores[held]);
    }
    assert(bound_ < max_score);
  }

  std::int32_t& score(std::size_t agent, std::size_t slot) const {
    return scores(agent / word_agents)[slot * word_agents + agent % word_agents];
  }

  /// Whether every score can still change by this much without leaving its range.
  HWY_INLINE bool can_change_by(std::int64_t change) {
    if (bound_ + change < max_score) [[likely]]
      return true;
    bound_ = 0;
    for (std::size_t i = 0; i < size_; ++i) bound_ = std::max<std::int64_t>(bound_, std::abs(scores_[i]));
    return bound_ + change < max_score;
  }

  std::size_t slots() const { return FixedSlots > 0 ? FixedSlots : slots_; }

  /// For each slot, marks the agents for whom it has the best score.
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

  HWY_INLINE void draw_slots(std::size_t word, const LaneUniforms& uniforms, std::uint64_t* drawn) const {
    const std::size_t slots = this->slots();
    Floats registers[FixedSlots + 1];
    Floats* cumulative = FixedSlots > 0 ? registers : weights_.data();
    for (std::size_t slot = 0; slot < slots; ++slot) drawn[slot] = 0;
    for (std::size_t first = 0; first < word_agents; first += int_lanes) {
      sum_weights(scores(word) + first, cumulative);
      const Ints odd = hn::BitCast(IntTag(), hn::ShiftRight<8>(hn::Load(hn::RebindToUnsigned<IntTag>(),
                                                                        uniforms.as<std::uint32_t>() +
                                                                            word * word_agents + first))) |
                       hn::Set(IntTag(), 1);
      const Floats target =
          hn::ConvertTo(FloatTag(), odd) * hn::Set(FloatTag(), 0x1p-24F) * cumulative[slots - 1];
      for (std::size_t slot = 0; slot + 1 < slots; ++slot) {
        drawn[slot] |= to_bits<IntTag>(hn::RebindMask(IntTag(), cumulative[slot] > target), first);
      }
    }
    // So far each slot marks all who chose it or an earlier one.
    drawn[slots - 1] = ~std::uint64_t{0};
    for (std::size_t slot = slots - 1; slot > 0; --slot) drawn[slot] &= ~drawn[slot - 1];
  }

  /// Adds the payoff to the strategies that answer +1 in a row of AnswerRows, and subtracts it from the
  /// others.
  HWY_INLINE void pay(const std::uint64_t* row, std::size_t words, std::int64_t payoff) {
    bound_ += std::abs(payoff);
    assert(bound_ < max_score);
    const IntTag d;
    const std::size_t slots = this->slots();
    const Ints gain = hn::Set(d, static_cast<std::int32_t>(payoff)), loss = hn::Neg(gain);
    std::int32_t* score = scores_.data();
    for (std::size_t word = 0; word < words; ++word) {
      for (std::size_t slot = 0; slot < slots; ++slot) {
        const std::uint64_t answers = row[word * slots + slot];
        for (std::size_t first = 0; first < word_agents; first += int_lanes, score += int_lanes) {
          hn::Store(hn::Load(d, score) + hn::IfThenElse(to_mask<IntTag>(answers, first), gain, loss), d,
                    score);
        }
      }
    }
  }

 private:
  static constexpr std::int64_t max_score = max_boltzmann_score;

  std::int32_t* scores(std::size_t word) const { return &scores_[word * slots() * word_agents]; }

  HWY_INLINE Ints best_score(const std::int32_t* score) const {
    Ints best = hn::Load(IntTag(), score);
    for (std::size_t slot = 1; slot < slots(); ++slot)
      best = hn::Max(best, hn::Load(IntTag(), score + slot * word_agents));
    return best;
  }

  /// The running sum of the Boltzmann weights over the slots.
  HWY_INLINE void sum_weights(const std::int32_t* score, Floats* cumulative) const {
    const IntTag d;
    if constexpr (FixedSlots == 2) {  // the better strategy has a weight of exactly 1
      const Ints lead = hn::Load(d, score) - hn::Load(d, score + word_agents);
      const Floats lesser = boltzmann_weight(hn::Abs(lead), halvings_), one = hn::Set(FloatTag(), 1);
      cumulative[0] = hn::IfThenElse(hn::RebindMask(FloatTag(), lead > hn::Zero(d)), one, lesser);
      cumulative[1] = one + lesser;
    } else {
      const Ints best = best_score(score);
      Floats total = hn::Zero(FloatTag());
      for (std::size_t slot = 0; slot < slots(); ++slot) {
        total = total + boltzmann_weight(best - hn::Load(d, score + slot * word_agents), halvings_);
        cumulative[slot] = total;
      }
    }
  }

  std::size_t slots_, size_;
  std::int64_t bound_ = 0;  // an upper bound on the magnitude of every score
  std::int32_t threshold_;
  float halvings_;
  AlignedArray<std::int32_t> scores_;
  AlignedArray<Floats> weights_;
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
