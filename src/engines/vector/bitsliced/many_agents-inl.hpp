// Bit-sliced agents of the basic game with any number of strategies. pair_agents-inl.hpp explains the gaps,
// and has the same interface.
#if defined(MG_VECTOR_MANY_AGENTS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_MANY_AGENTS_INL
#undef MG_VECTOR_MANY_AGENTS_INL
#else
#define MG_VECTOR_MANY_AGENTS_INL
#endif

#include <optional>
#include <utility>

#include "engines/vector/common/gap_counter-inl.hpp"
#include "engines/vector/common/pack_answers-inl.hpp"
#include "engines/vector/common/ties-inl.hpp"
#include "engines/vector/simd/aligned_array.hpp"
#include "engines/vector/simd/with_constant.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

/// One slot of a column: how far its strategies trail, and what they answered at the previous step.
struct HeldStrategies {
  GapDigit gap;
  Words answer;
};

/// The tie-breaking state of a column.
struct ColumnTies {
  LaneGenerator<WordTag> coins;
  Words never_tied;
  Words with_two, with_three;  // the agents with at least two and at least three candidates
};

/// A view of one column. Each slot has the gap by which its strategy trails the agent's best.
struct ManyColumn {
  LaneGenerator<WordTag>& coins;
  Words &never_tied, &with_two, &with_three;
  HeldStrategies* held;
  Words* chosen;  // by slot: the candidates until decide(), and then the choice
  std::size_t slots;

  /// If a best strategy won, the top score rises and every loser falls behind. If none did, the top score
  /// falls and every winner closes in; a winner was then not best, so its gap stays at or above zero.
  /// The best strategies then become the candidates.
  HWY_INLINE void learn(Words winner) const {
    const Words all = hn::Not(hn::Zero(WordTag()));
    Words top_falls = all;
    for (std::size_t slot = 0; slot < slots; ++slot)
      top_falls = top_falls & ((held[slot].answer ^ winner) | held[slot].gap.nonzero());
    const Words stays = winner ^ top_falls;  // the answer that keeps its gap
    // Not const, because GCC would then store it to memory.
    CandidateCount<WordTag> best = count_candidates<WordTag>(slots, [&](std::size_t slot) HWY_ATTR {
      held[slot].gap.count(held[slot].answer ^ stays, top_falls);
      return chosen[slot] = held[slot].gap.nonzero() ^ all;
    });
    assert(is_empty(hn::Not(best.one)) && "each agent has a best strategy");
    never_tied = hn::AndNot(best.two, never_tied);
    with_two = best.two;
    with_three = best.three;
  }

  HWY_INLINE bool has_multiway_tie() const { return !is_empty(with_three); }
  /// Returns whether another round is needed.
  HWY_INLINE bool toss_one_round(Words* scratch) const {
    return toss_round<WordTag>(chosen, scratch, slots, with_two, with_three, coins);
  }

  template <class AnswersOf>
  HWY_INLINE Words decide(AnswersOf answers_of) const {
    assert(!has_multiway_tie());
    LastCoin<WordTag> coin(with_two, coins);
    Words ones = hn::Zero(WordTag());
    for_each_answer(slots, answers_of, [&](std::size_t slot, Words answer) HWY_ATTR {
      held[slot].answer = answer;
      ones = hn::OrAnd(ones, chosen[slot] = coin.keeps(chosen[slot]), answer);
    });
    return ones;
  }

  HWY_INLINE Words action() const {
    Words ones = hn::Zero(WordTag());
    for (std::size_t slot = 0; slot < slots; ++slot) ones = hn::OrAnd(ones, chosen[slot], held[slot].answer);
    return ones;
  }
  Words choice(std::size_t slot) const { return chosen[slot]; }

  // Access to single agents, as in PairColumn.
  bool chose(const BitPosition& position, std::size_t slot) const { return position.is_set_in(chosen[slot]); }
  bool answered_one(const BitPosition& position, std::size_t slot) const {
    return position.is_set_in(held[slot].answer);
  }
  void make_leader(const BitPosition& position, std::size_t slot) const { position.set_in(chosen[slot]); }
  static std::optional<std::size_t> counter_of(const BitPosition& /*position*/, std::size_t slot) {
    return slot;
  }

  /// The bits past N must never toss coins, so their first slot is given a lead. All their slots answer
  /// alike, so it keeps that lead.
  void mark_absent(Words agents) const {
    for (std::size_t slot = 1; slot < slots; ++slot) held[slot].gap.count(agents, hn::Zero(WordTag()));
  }
};

class ManyAgents {
 public:
  static constexpr bool has_multiway_ties = true;

  /// A view of all columns that fits in registers. If FixedSlots is above 0, the loops over slots are
  /// unrolled.
  template <std::size_t FixedSlots>
  struct FixedView {
    ColumnTies* ties;
    HeldStrategies* held;
    Words *chosen, *scratch;
    std::size_t any_width, any_slots;

    std::size_t width() const { return any_width; }
    std::size_t slots() const { return FixedSlots > 0 ? FixedSlots : any_slots; }
    std::size_t gaps_per_column() const { return slots(); }
    GapDigit& gap(std::size_t index) const { return held[index].gap; }

    HWY_INLINE ManyColumn operator[](std::size_t column) const {
      ColumnTies& c = ties[column];
      const std::size_t first = column * slots();
      return {c.coins, c.never_tied, c.with_two, c.with_three, held + first, chosen + first, slots()};
    }

    /// Tosses coins until no agent has three candidates. The number of rounds that a column needs is
    /// unpredictable, so a branch on it would often be mispredicted. Instead, a mask marks which of up to 64
    /// columns need another round.
    HWY_INLINE void reduce_ties(std::size_t columns) const {
      const std::size_t group_size = columns > 2 ? 64 : 1;  // a mask gains nothing for one or two columns
      for (std::size_t first = 0; first < columns; first += group_size)
        from_column(first).reduce_group(std::min(columns - first, group_size));
    }

   private:
    HWY_INLINE FixedView from_column(std::size_t first) const {
      return {ties + first, held + first * slots(), chosen + first * slots(), scratch, any_width, any_slots};
    }

    HWY_INLINE void reduce_group(std::size_t columns) const {
      Words registers[FixedSlots + 1];
      std::uint64_t pending = 0;
      for (std::size_t index = columns; index-- > 0;)
        pending = 2 * pending + (*this)[index].has_multiway_tie();
      while (pending != 0) {
        std::uint64_t again = 0;
        do {
          const auto index = static_cast<unsigned>(__builtin_ctzll(pending));
          pending &= pending - 1;
          // A long round hides the wait for the result before it, so that column need not wait for a new
          // pass.
          if (slots() > 4) pending |= std::exchange(again, 0);
          again |= std::uint64_t{(*this)[index].toss_one_round(FixedSlots > 0 ? registers : scratch)}
                   << index;
        } while (pending != 0);
        pending = again;
      }
    }
  };
  using View = FixedView<0>;

  ManyAgents(std::size_t packs, std::size_t width, std::size_t slots)
      : width_(width),
        slots_(slots),
        ties_(packs * width),
        held_(packs * width * slots),
        chosen_(packs * width * slots),
        scratch_(slots) {}

  template <std::size_t FixedSlots = 0>
  FixedView<FixedSlots> view() const {
    return {ties_.data(), held_.data(), chosen_.data(), scratch_.data(), width_, slots_};
  }

  template <class Play>
  void with_fastest_view(Play play) const {
    with_constant<3, 8>(slots_, [&](auto slots) HWY_ATTR { play(view<slots>()); });
  }

 private:
  std::size_t width_, slots_;
  AlignedArray<ColumnTies> ties_;
  AlignedArray<HeldStrategies> held_;
  AlignedArray<Words> chosen_, scratch_;
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
