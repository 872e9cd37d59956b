// Bit-sliced agents of the basic game. Only differences of scores matter, and these move by 0 or 2 points a
// step: a gap counts them in twos.
//
// A column holds its agents' gaps, their tie coins, and what they did at the last step. It learns from that
// step only at the start of the next, so the gaps are one step behind. A column that is all zeros learns
// nothing from option 0, which is how a run starts or goes on from a state.
#if defined(MG_VECTOR_GAP_AGENTS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_GAP_AGENTS_INL
#undef MG_VECTOR_GAP_AGENTS_INL
#else
#define MG_VECTOR_GAP_AGENTS_INL
#endif

#include <optional>
#include <type_traits>
#include <utility>

#include "engines/vector/aligned_array.hpp"
#include "engines/vector/gap_counter-inl.hpp"
#include "engines/vector/pack_answers-inl.hpp"
#include "engines/vector/ties-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

/// Calls use() with the number as a constant if it is in this range, and else with the constant 0.
template <std::size_t Least, std::size_t Most, class Use>
void with_constant(std::size_t number, Use use) {
  if constexpr (Least > Most)
    use(std::integral_constant<std::size_t, 0>());
  else if (number == Least)
    use(std::integral_constant<std::size_t, Least>());
  else
    with_constant<Least + 1, Most>(number, use);
}

/// s = 2: the slot that leads, and the gap by which it leads.
struct PairColumn {
  GapDigit gap;
  LaneGenerator<WordTag> coins;
  Words never_tied;  // the frozen agents, since the lead can only change hands through a tie
  Words leader;      // set where the second slot leads
  // At the last step: the agent chose option 1; its two strategies disagreed.
  Words ones, differ;

  /// Returns the agents who choose option 1. Bits past N answer 0 in both slots, so they never count.
  template <class AnswersOf>
  HWY_INLINE Words decide(AnswersOf answers_of) {
    const Words decided = gap.nonzero();
    never_tied = never_tied & decided;
    // At a tie the coin's pick stands in as the leader.
    leader = select_bits(decided, leader, coins.next());
    const auto [first, second] = answers_of(0);
    differ = first ^ second;
    return ones = first ^ (leader & differ);
  }

  /// If the two answers differ, a leader that won pulls ahead. One that lost gives ground, or at a tie the
  /// lead.
  HWY_INLINE void learn(Words winner) {
    const Words lost = ones ^ winner, gives_ground = lost & gap.nonzero();
    leader = hn::Xor3(leader, lost, gives_ground);
    gap.count(differ, gives_ground);
  }

  Words action() const { return ones; }
  Words choice(std::size_t slot) const { return slot == 0 ? hn::Not(leader) : leader; }

  // For one agent. Of the last step: the slot that led, and what each answered.
  bool chose(const Seat& seat, std::size_t slot) const { return seat.is_in(leader) == (slot == 1); }
  bool answered_one(const Seat& seat, std::size_t slot) const {
    return seat.is_in(ones) != (!chose(seat, slot) && seat.is_in(differ));
  }
  void make_leader(const Seat& seat, std::size_t slot) { seat.join(leader, slot == 1); }
  /// Which of the column's counters holds the gap by which this slot trails; nothing for the leader.
  std::optional<std::size_t> counter_of(const Seat& seat, std::size_t slot) const {
    return chose(seat, slot) ? std::nullopt : std::optional<std::size_t>(0);
  }
  static void mark_absent(Words /*agents*/) {}
};

class PairAgents {
 public:
  static constexpr bool tie_in_crowds = false;

  /// A view that is small enough to be kept in registers. A FixedWidth above 0 unrolls the loop over a pack.
  template <std::size_t FixedWidth>
  struct Unrolled {
    PairColumn* columns;
    std::size_t any_width;

    std::size_t width() const { return FixedWidth > 0 ? FixedWidth : any_width; }
    static std::size_t slots() { return 2; }
    static std::size_t gaps_per_column() { return 1; }
    GapDigit& gap(std::size_t index) const { return columns[index].gap; }
    PairColumn& operator[](std::size_t column) const { return columns[column]; }
  };
  using View = Unrolled<0>;

  /// A pack is `width` columns.
  PairAgents(std::size_t packs, std::size_t width, std::size_t /*slots*/)
      : width_(width), columns_(packs * width) {}

  template <std::size_t FixedWidth = 0>
  Unrolled<FixedWidth> view() const {
    return {columns_.data(), width_};
  }

  template <class Play>
  void with_fastest_view(Play play) const {
    with_constant<1, 2>(width_, [&](auto width) HWY_ATTR { play(view<width>()); });
  }

 private:
  std::size_t width_;
  AlignedArray<PairColumn> columns_;
};

struct HeldStrategies {
  GapDigit gap;
  Words answer;
};

struct ColumnTies {
  LaneGenerator<WordTag> coins;
  Words never_tied;
  Words with_two, with_three;  // the agents with at least so many candidates
};

/// Any s: the gap by which each strategy trails the agent's best.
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

  HWY_INLINE bool is_crowded() const { return !is_empty(with_three); }
  HWY_INLINE void toss_a_round(Words* scratch) const {
    thin_out<WordTag>(chosen, scratch, slots, with_two, with_three, coins);
  }

  template <class AnswersOf>
  HWY_INLINE Words decide(AnswersOf answers_of) const {
    assert(!is_crowded());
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
  bool chose(const Seat& seat, std::size_t slot) const { return seat.is_in(chosen[slot]); }
  bool answered_one(const Seat& seat, std::size_t slot) const { return seat.is_in(held[slot].answer); }
  void make_leader(const Seat& seat, std::size_t slot) const { seat.join(chosen[slot]); }
  static std::optional<std::size_t> counter_of(const Seat& /*seat*/, std::size_t slot) { return slot; }

  /// Bits past N must toss no coins, so their first slot leads. All their slots answer alike, and it stays
  /// so.
  void mark_absent(Words agents) const {
    for (std::size_t slot = 1; slot < slots; ++slot) held[slot].gap.count(agents, hn::Zero(WordTag()));
  }
};

class ManyAgents {
 public:
  static constexpr bool tie_in_crowds = true;

  /// A FixedSlots above 0 unrolls the loops.
  template <std::size_t FixedSlots>
  struct Unrolled {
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
    HWY_INLINE void thin_crowds(std::size_t columns) const {
      Words registers[FixedSlots + 1];
      const std::size_t together = columns > 2 ? 64 : 1;  // very few gain nothing by it
      for (std::size_t first = 0; first < columns; first += together) {
        std::uint64_t crowded = 0;
        for (std::size_t index = std::min(columns - first, together); index-- > 0;)
          crowded = 2 * crowded + (*this)[first + index].is_crowded();
        while (crowded != 0) {
          for (std::uint64_t turn = std::exchange(crowded, 0); turn != 0; turn &= turn - 1) {
            const int index = std::countr_zero(turn);
            const ManyColumn column = (*this)[first + index];
            column.toss_a_round(FixedSlots > 0 ? registers : scratch);
            crowded |= std::uint64_t{column.is_crowded()} << index;
          }
        }
      }
    }
  };
  using View = Unrolled<0>;

  ManyAgents(std::size_t packs, std::size_t width, std::size_t slots)
      : width_(width),
        slots_(slots),
        ties_(packs * width),
        held_(packs * width * slots),
        chosen_(packs * width * slots),
        scratch_(slots) {}

  template <std::size_t FixedSlots = 0>
  Unrolled<FixedSlots> view() const {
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
