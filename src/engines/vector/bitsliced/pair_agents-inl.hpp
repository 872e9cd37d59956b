// Bit-sliced agents of the basic game at s = 2. Only the difference between an agent's scores matters. It
// moves by 0 or 2 points a step, so a gap counts it in units of 2.
//
// A column holds its agents' gaps, their tie coins, and what they did at the previous step. It learns from
// that step only at the start of the next, so the gaps are one step behind. A column of all zeros learns
// nothing when option 0 wins, and that is how a run starts or resumes.
#if defined(MG_VECTOR_PAIR_AGENTS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_PAIR_AGENTS_INL
#undef MG_VECTOR_PAIR_AGENTS_INL
#else
#define MG_VECTOR_PAIR_AGENTS_INL
#endif

#include <optional>

#include "engines/vector/common/gap_counter-inl.hpp"
#include "engines/vector/common/pack_answers-inl.hpp"
#include "engines/vector/simd/aligned_array.hpp"
#include "engines/vector/simd/with_constant.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

/// The slot that leads, and the gap by which it leads.
struct PairColumn {
  GapDigit gap;
  LaneGenerator<WordTag> coins;
  Words never_tied;  // the frozen agents, since the lead can only change hands through a tie
  Words leader;      // set where the second slot leads
  // At the previous step: the agents who chose option 1, and those whose two strategies disagreed.
  Words ones, differ;

  /// Returns the agents who choose option 1. Bits past N answer 0 in both slots, so they never count.
  template <class AnswersOf>
  HWY_INLINE Words decide(AnswersOf answers_of) {
    const Words decided = gap.nonzero();
    never_tied = never_tied & decided;
    // At a tie, the slot that the coin picks is treated as the leader.
    leader = select_bits(decided, leader, coins.next());
    const auto [first, second] = answers_of(0);
    differ = first ^ second;
    return ones = first ^ (leader & differ);
  }

  /// If the two answers differed, a leader that won widens the gap. One that lost narrows it or, at a tie,
  /// loses the lead.
  HWY_INLINE void learn(Words winner) {
    const Words lost = ones ^ winner, gives_ground = lost & gap.nonzero();
    leader = hn::Xor3(leader, lost, gives_ground);
    gap.count(differ, gives_ground);
  }

  Words action() const { return ones; }
  Words choice(std::size_t slot) const { return slot == 0 ? hn::Not(leader) : leader; }

  // Access to single agents, for loading and saving: the slot that led at the previous step, and what each
  // slot answered.
  bool chose(const BitPosition& position, std::size_t slot) const {
    return position.is_set_in(leader) == (slot == 1);
  }
  bool answered_one(const BitPosition& position, std::size_t slot) const {
    return position.is_set_in(ones) != (!chose(position, slot) && position.is_set_in(differ));
  }
  void make_leader(const BitPosition& position, std::size_t slot) { position.set_in(leader, slot == 1); }
  /// The index of the counter that holds the gap by which a slot trails. The leader has none.
  std::optional<std::size_t> counter_of(const BitPosition& position, std::size_t slot) const {
    return chose(position, slot) ? std::nullopt : std::optional<std::size_t>(0);
  }
  static void mark_absent(Words /*agents*/) {}
};

class PairAgents {
 public:
  static constexpr bool has_multiway_ties = false;

  /// A view of all columns that fits in registers. If FixedWidth is above 0, the loop over a pack is
  /// unrolled.
  template <std::size_t FixedWidth>
  struct FixedView {
    PairColumn* columns;
    std::size_t any_width;

    std::size_t width() const { return FixedWidth > 0 ? FixedWidth : any_width; }
    static std::size_t slots() { return 2; }
    static std::size_t gaps_per_column() { return 1; }
    GapDigit& gap(std::size_t index) const { return columns[index].gap; }
    PairColumn& operator[](std::size_t column) const { return columns[column]; }
  };
  using View = FixedView<0>;

  /// A pack is `width` columns.
  PairAgents(std::size_t packs, std::size_t width, std::size_t /*slots*/)
      : width_(width), columns_(packs * width) {}

  template <std::size_t FixedWidth = 0>
  FixedView<FixedWidth> view() const {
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

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
