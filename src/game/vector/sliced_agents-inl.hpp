// Agents of the basic game, one to a bit. A column is as many as fill a vector.
// Only differences of scores matter, and these move by 0 or 2 points a step: a gap counts them in twos.
#if defined(MG_VECTOR_SLICED_AGENTS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_SLICED_AGENTS_INL
#undef MG_VECTOR_SLICED_AGENTS_INL
#else
#define MG_VECTOR_SLICED_AGENTS_INL
#endif

#include "game/vector/aligned_array.hpp"
#include "game/vector/gap_counter-inl.hpp"
#include "game/vector/ties-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

/// s = 2: the slot that leads, and the gap by which it leads.
class PairAgents {
 public:
  PairAgents(std::size_t columns, std::size_t /*slots*/) : columns_(columns) {}

  static std::size_t gaps_per_column() { return 1; }
  GapCounter& gap(std::size_t index) const { return columns_[index].gap; }
  LaneGenerator<WordTag>& coins(std::size_t column) const { return columns_[column].coins; }

  /// Returns the agents who choose option 1. Bits past N answer 0 in both slots, so they never count.
  template <class Rows>
  HWY_INLINE Words decide(std::size_t column, const Rows& rows, Words /*present*/) const {
    Column& c = columns_[column];
    const Words first = rows.answers(0), second = rows.answers(1);
    const Words decided = c.gap.nonzero();
    // At a tie the coin's pick stands in as the leader.
    const Words leader = select_bits(decided, c.leader, c.coins.next());
    const Words action = select_bits(leader, second, first);
    c.never_tied = c.never_tied & decided;
    c.leader = leader;
    c.decided = decided;
    c.action = action;
    c.differ = first ^ second;
    return action;
  }

  /// If the two answers differ, a leader that won pulls ahead. One that lost gives ground, or at a tie the
  /// lead.
  HWY_INLINE void learn(std::size_t column, Words winner) const {
    Column& c = columns_[column];
    const Words lost = c.action ^ winner, decided = c.decided;
    c.gap.count(c.differ, lost & decided);
    c.leader = c.leader ^ hn::AndNot(decided, lost);
  }

  /// Between decide and learn: who plays this slot.
  Words choice(std::size_t column, std::size_t slot) const {
    return slot == 0 ? hn::Not(columns_[column].leader) : columns_[column].leader;
  }

  /// Likewise: whose strategies are not tied, and whose answers differ.
  Words decided(std::size_t column) const { return columns_[column].decided; }
  Words differ(std::size_t column) const { return columns_[column].differ; }

  /// The lead can only change hands through a tie, so the agents who never tie are the frozen ones.
  Words& never_tied(std::size_t column) const { return columns_[column].never_tied; }

 private:
  struct Column {
    GapCounter gap;
    LaneGenerator<WordTag> coins;
    Words leader, never_tied, decided, action, differ;
  };

  AlignedArray<Column> columns_;
};

/// Any s: the gap by which each strategy trails the agent's best. A FixedSlots above 0 unrolls the loops.
template <std::size_t FixedSlots>
class ManyAgents {
 public:
  ManyAgents(std::size_t columns, std::size_t slots)
      : slots_(slots), columns_(columns), held_(columns * slots), scratch_(2 * slots) {}

  std::size_t gaps_per_column() const { return slots(); }
  GapCounter& gap(std::size_t index) const { return held_[index].gap; }
  LaneGenerator<WordTag>& coins(std::size_t column) const { return columns_[column].coins; }

  template <class Rows>
  HWY_INLINE Words decide(std::size_t column, const Rows& rows, Words present) const {
    const std::size_t slots = this->slots();
    Held* held = &held_[column * slots];
    Column& c = columns_[column];
    Words registers[2 * FixedSlots + 1];
    Words* chosen = FixedSlots > 0 ? registers : scratch_.data();

    CandidateCount<WordTag> best;
    Words best_say_one = hn::Zero(WordTag()), best_say_zero = best_say_one;
    for (std::size_t slot = 0; slot < slots; ++slot) {
      const Words is_best = hn::AndNot(held[slot].gap.nonzero(), present), answer = rows.answers(slot);
      best.add(is_best);
      best_say_one = hn::OrAnd(best_say_one, is_best, answer);
      best_say_zero = best_say_zero | hn::AndNot(answer, is_best);
      chosen[slot] = is_best;
      held[slot].answer = answer;
    }
    c.best_say_one = best_say_one;
    c.best_say_zero = best_say_zero;
    c.never_tied = hn::AndNot(best.two, c.never_tied);

    break_ties<WordTag>(chosen, chosen + slots, slots, c.coins);
    Words action = hn::Zero(WordTag());
    for (std::size_t slot = 0; slot < slots; ++slot) {
      held[slot].chosen = chosen[slot];
      action = hn::OrAnd(action, chosen[slot], held[slot].answer);
    }
    return action;
  }

  /// If a best strategy won, the top score rises and every loser falls behind. If none did, the top score
  /// falls and every winner closes in; a winner was then not best, so its gap stays at or above zero.
  HWY_INLINE void learn(std::size_t column, Words winner) const {
    const std::size_t slots = this->slots();
    Held* held = &held_[column * slots];
    const Words top_rises =
        select_bits(winner, columns_[column].best_say_one, columns_[column].best_say_zero);
    const Words top_falls = hn::Not(top_rises);
    for (std::size_t slot = 0; slot < slots; ++slot) {
      held[slot].gap.count(hn::Xor3(held[slot].answer, winner, top_falls), top_falls);
    }
  }

  Words choice(std::size_t column, std::size_t slot) const { return held_[column * slots() + slot].chosen; }
  Words& never_tied(std::size_t column) const { return columns_[column].never_tied; }

 private:
  struct Column {
    LaneGenerator<WordTag> coins;
    Words never_tied, best_say_one, best_say_zero;
  };
  struct Held {
    GapCounter gap;
    Words answer, chosen;
  };

  std::size_t slots() const { return FixedSlots > 0 ? FixedSlots : slots_; }

  std::size_t slots_;
  AlignedArray<Column> columns_;
  AlignedArray<Held> held_;
  AlignedArray<Words> scratch_;
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
