// Bit-sliced agents of the basic game at any s. pair_agents-inl.hpp explains the gaps and the functions.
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

struct HeldStrategies {
  GapDigit gap;
  Words answer;
};

struct ColumnTies {
  LaneGenerator<WordTag> coins;
  Words never_tied;
  Words with_two, with_three;  // the agents with at least so many candidates
};

/// The gap by which each strategy trails the agent's best.
struct ManyColumn {
  LaneGenerator<WordTag>& coins;
  Words &never_tied, &with_two, &with_three;
  HeldStrategies* held;
  Words* chosen;  // by slot; until decide(), all the candidates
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
    CandidateCount<WordTag> best;
    HWY_UNROLL(8)
    for (std::size_t slot = 0; slot < slots; ++slot) {
      held[slot].gap.count(held[slot].answer ^ stays, top_falls);
      best.add(chosen[slot] = held[slot].gap.nonzero() ^ all);
    }
    assert(is_empty(hn::Not(best.one)) && "each agent has a best strategy");
    never_tied = hn::AndNot(best.two, never_tied);
    with_two = best.two;
    with_three = best.three;
  }

  HWY_INLINE bool has_multiway_tie() const { return !is_empty(with_three); }
  HWY_INLINE void toss_one_round(Words* scratch) const {
    toss_round<WordTag>(chosen, scratch, slots, with_two, with_three, coins);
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

  // As in PairColumn.
  bool chose(const BitPosition& position, std::size_t slot) const { return position.is_set_in(chosen[slot]); }
  bool answered_one(const BitPosition& position, std::size_t slot) const {
    return position.is_set_in(held[slot].answer);
  }
  void make_leader(const BitPosition& position, std::size_t slot) const { position.set_in(chosen[slot]); }
  static std::optional<std::size_t> counter_of(const BitPosition& /*position*/, std::size_t slot) {
    return slot;
  }

  /// Bits past N must toss no coins, so their first slot leads. All their slots answer alike, and it stays
  /// so.
  void mark_absent(Words agents) const {
    for (std::size_t slot = 1; slot < slots; ++slot) held[slot].gap.count(agents, hn::Zero(WordTag()));
  }
};

class ManyAgents {
 public:
  static constexpr bool has_multiway_ties = true;

  /// A FixedSlots above 0 unrolls the loops.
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

    /// Tosses coins until no agent has three candidates. Nobody can foresee how many rounds a column needs,
    /// so up to 64 columns take their rounds in turn, and the CPU has only the end of each turn to guess.
    HWY_INLINE void reduce_ties(std::size_t columns) const {
      Words registers[FixedSlots + 1];
      const std::size_t group_size = columns > 2 ? 64 : 1;  // very few gain nothing by it
      for (std::size_t first = 0; first < columns; first += group_size) {
        std::uint64_t tied_thrice = 0;
        for (std::size_t index = std::min(columns - first, group_size); index-- > 0;)
          tied_thrice = 2 * tied_thrice + (*this)[first + index].has_multiway_tie();
        while (tied_thrice != 0) {
          for (std::uint64_t pending = std::exchange(tied_thrice, 0); pending != 0; pending &= pending - 1) {
            const int index = std::countr_zero(pending);
            const ManyColumn column = (*this)[first + index];
            column.toss_one_round(FixedSlots > 0 ? registers : scratch);
            tied_thrice |= std::uint64_t{column.has_multiway_tie()} << index;
          }
        }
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
