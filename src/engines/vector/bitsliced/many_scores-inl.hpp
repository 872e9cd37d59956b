// Bit-sliced scores of agents with any number of strategies, under any variant except a temperature.
//
// For each slot, a column holds the planes of the strategy's surplus (see payoffs-inl.hpp), its latest
// answer, and whether it was chosen and has ever led.
#if defined(MG_VECTOR_MANY_SCORES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_MANY_SCORES_INL
#undef MG_VECTOR_MANY_SCORES_INL
#else
#define MG_VECTOR_MANY_SCORES_INL
#endif

#include "engines/vector/bitsliced/payoffs-inl.hpp"
#include "engines/vector/bitsliced/thermal-inl.hpp"
#include "engines/vector/common/pack_answers-inl.hpp"
#include "engines/vector/common/ties-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

/// It has the same interface as TwoScores.
class ManyScores {
 public:
  ManyScores(const Model& model, const SlicedPayoffs& payoffs, std::size_t columns)
      : payoffs_(payoffs),
        has_threshold_(model.threshold),
        has_producers_(model.producers > 0),
        slots_(model.strategies),
        planes_(payoffs.score_planes()),
        numbers_(columns * slots_ * planes_),
        held_(columns * slots_),
        extreme_(planes_),
        scratch_(3 * slots_) {}

  std::size_t slots() const { return slots_; }

  template <class Above>
  void start(std::size_t column, std::size_t lane, Above above) const {
    for (std::size_t slot = 0; slot < slots_; ++slot)
      payoffs_.start(surplus(column, slot), lane, above(slot));
  }

  void load(const GameState& state, std::size_t agent, const BitPosition& position) const {
    for (std::size_t slot = 0; slot < slots_; ++slot) {
      payoffs_.load(surplus(position.column, slot), position, state.scores[agent * slots_ + slot]);
      position.set_in(held_[position.column * slots_ + slot].has_been_best,
                      has_been_best(state, agent, slot));
    }
  }

  std::int16_t save(const BitPosition& position, std::span<std::int64_t> scores) const {
    for (std::size_t slot = 0; slot < slots_; ++slot)
      scores[slot] = payoffs_.score_of(surplus(position.column, slot), position);
    return only_best_slot(slots_, [&](std::size_t slot) {
      return position.is_set_in(held_[position.column * slots_ + slot].has_been_best);
    });
  }

  static HWY_INLINE void draw(LaneThermal& thermal) { thermal.draw(); }

  HWY_INLINE Words sitting_out(std::size_t column) const {
    if (!has_threshold_) return hn::Zero(WordTag());
    Words all_below = surplus(column, 0).negative();
    for (std::size_t slot = 1; slot < slots_; ++slot)
      all_below = all_below & surplus(column, slot).negative();
    return all_below;
  }

  template <class AnswersOf>
  HWY_INLINE void load_answers(std::size_t column, AnswersOf answers_of) const {
    Held* held = &held_[column * slots_];
    for_each_answer(slots_, answers_of,
                    [&](std::size_t slot, Words answer) HWY_ATTR { held[slot].answer = answer; });
  }

  HWY_INLINE Words decide(std::size_t column, Words playing, Words producers, LaneGenerator<WordTag>& coins,
                          LaneThermal* thermal, bool /*keep_choices*/) const {
    const std::size_t slots = slots_;
    Held* held = &held_[column * slots];
    Words *chosen = scratch_.data(), *worst = chosen + slots, *spare = worst + slots;
    mark_extremes<true>(column, chosen, spare);
    for (std::size_t slot = 0; slot < slots; ++slot) {
      held[slot].has_been_best = held[slot].has_been_best | chosen[slot];
      chosen[slot] = chosen[slot] & playing;
    }
    if (thermal) {
      const Words plays_worst = thermal->plays_worst(column, playing);
      mark_extremes<false>(column, worst, spare);
      for (std::size_t slot = 0; slot < slots; ++slot)
        chosen[slot] = select_bits(plays_worst, worst[slot], chosen[slot]);
    }
    for (std::size_t slot = 0; has_producers_ && slot < slots; ++slot)
      chosen[slot] = slot == 0 ? chosen[slot] | producers : hn::AndNot(producers, chosen[slot]);
    break_ties<WordTag>(chosen, spare, slots, coins);
    Words ones = hn::Zero(WordTag());
    for (std::size_t slot = 0; slot < slots; ++slot)
      ones = hn::OrAnd(ones, held[slot].chosen = chosen[slot], held[slot].answer);
    return ones;
  }

  Words choice(std::size_t column, std::size_t slot) const { return held_[column * slots_ + slot].chosen; }

  HWY_INLINE void pay(std::size_t column, Words winner, Words chose_one) const {
    for (std::size_t slot = 0; slot < slots_; ++slot)
      payoffs_.pay_surplus(surplus(column, slot), held_[column * slots_ + slot].answer ^ winner, chose_one);
  }

  /// Comparisons need complete scores, so these are not split and there is nothing to carry.
  static void end_step(std::int64_t /*steps*/) {}

  void reset_leaders(std::size_t column) const {
    for (std::size_t slot = 0; slot < slots_; ++slot)
      held_[column * slots_ + slot].has_been_best = hn::Zero(WordTag());
  }
  Words with_several_leaders(std::size_t column) const {
    CandidateCount<WordTag> leaders;
    for (std::size_t slot = 0; slot < slots_; ++slot)
      leaders.add(held_[column * slots_ + slot].has_been_best);
    return leaders.two;
  }

 private:
  struct Held {
    Words answer, chosen, has_been_best;
  };

  HWY_INLINE SlicedNumbers surplus(std::size_t column, std::size_t slot) const {
    return {&numbers_[(column * slots_ + slot) * planes_], planes_};
  }

  /// Marks each agent's highest or lowest scores: those that reach the extreme of the earlier slots, and that
  /// no later slot beats.
  template <bool Highest>
  HWY_INLINE void mark_extremes(std::size_t column, Words* marks, Words* beats) const {
    const std::size_t slots = slots_;
    SlicedNumbers extreme = surplus(column, 0);
    marks[0] = hn::Not(hn::Zero(WordTag()));
    for (std::size_t slot = 1; slot < slots; ++slot) {
      const SlicedNumbers challenger = surplus(column, slot);
      const auto [above, unequal] = Highest ? challenger.compare(extreme) : extreme.compare(challenger);
      beats[slot] = above;
      marks[slot] = above | hn::Not(unequal);
      if (slot + 1 < slots) extreme = challenger.select(above, extreme, extreme_.data());
    }
    Words beaten = hn::Zero(WordTag());
    for (std::size_t slot = slots - 1; slot > 0; --slot) {
      beaten = beaten | beats[slot];
      marks[slot - 1] = hn::AndNot(beaten, marks[slot - 1]);
    }
  }

  const SlicedPayoffs& payoffs_;
  bool has_threshold_, has_producers_;
  std::size_t slots_, planes_;
  AlignedArray<Words> numbers_;
  AlignedArray<Held> held_;
  AlignedArray<Words> extreme_, scratch_;
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
