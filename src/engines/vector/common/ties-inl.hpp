// Breaks ties between strategies for a whole column of agents, with the same coins as the TieBreaker of
// plain/random_choice.hpp. The candidates are given as one set of agents for each slot.
#if defined(MG_VECTOR_TIES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_TIES_INL
#undef MG_VECTOR_TIES_INL
#else
#define MG_VECTOR_TIES_INL
#endif

#include "engines/vector/simd/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

/// The sets of agents that have at least one, two and three candidates.
template <class D>
struct CandidateCount {
  hn::Vec<D> one, two, three;

  // Default member initialisers would not work: GCC compiles them for the baseline CPU.
  HWY_INLINE CandidateCount() : one(hn::Zero(D())), two(one), three(one) {}

  HWY_INLINE void add(hn::Vec<D> candidates) {
    three = hn::OrAnd(three, two, candidates);
    two = hn::OrAnd(two, one, candidates);
    one = one | candidates;
  }
};

/// Counts candidates_of(slot), which is called once for each slot in order.
///
/// Slots are taken in pairs, which saves instructions. An agent has three candidates if three
/// pairs have one, or if two pairs have one and some pair has two.
template <class D, class CandidatesOf>
HWY_INLINE CandidateCount<D> count_candidates(std::size_t slots, CandidatesOf candidates_of) {
  CandidateCount<D> count;
  auto with_full_pair = hn::Zero(D());
  const std::size_t pairs = slots / 2;
  HWY_UNROLL(4)
  for (std::size_t pair = 0; pair < pairs; ++pair) {
    const auto first = candidates_of(2 * pair);
    const auto second = candidates_of(2 * pair + 1);
    count.add(first | second);
    with_full_pair = hn::OrAnd(with_full_pair, first, second);
  }
  if (slots % 2 != 0) count.add(candidates_of(slots - 1));
  count.three = hn::OrAnd(count.three, count.two, with_full_pair);
  count.two = count.two | with_full_pair;
  return count;
}

/// Tosses one round of coins for the agents with three or more candidates. Tails drop out, unless all of an
/// agent's candidates show tails. Returns whether another round is needed. `heads` is scratch space for each
/// slot.
template <class D>
HWY_INLINE bool toss_round(hn::Vec<D>* HWY_RESTRICT candidates, hn::Vec<D>* HWY_RESTRICT heads,
                           std::size_t slots, hn::Vec<D>& with_two, hn::Vec<D>& with_three,
                           LaneGenerator<D>& generator) {
  LaneGenerator<D> draws = generator;
  CandidateCount<D> with_heads = count_candidates<D>(
      slots, [&](std::size_t slot) HWY_ATTR { return heads[slot] = candidates[slot] & draws.next(); });
  const auto tied_thrice = with_three, reduced = with_heads.one & tied_thrice, unchanged = hn::Not(reduced);
  draws.rewind(tied_thrice == hn::Zero(D()), generator);
  generator = draws;
  const bool needs_more = !is_empty(with_three = hn::OrAnd(with_heads.three, unchanged, tied_thrice));
  with_two = hn::OrAnd(with_heads.two, unchanged, with_two);
  for (std::size_t slot = 0; slot < slots; ++slot)
    candidates[slot] = hn::OrAnd(heads[slot], unchanged, candidates[slot]);
  return needs_more;
}

/// Decides between the last two candidates: the coin drops the first if it is set, and otherwise the second.
template <class D>
struct LastCoin {
  hn::Vec<D> drops_next;

  HWY_INLINE LastCoin(hn::Vec<D> with_two, LaneGenerator<D>& generator)
      : drops_next(generator.next() & with_two) {}

  /// Returns the agents that keep this slot. It must be called for the slots in order.
  HWY_INLINE hn::Vec<D> keeps(hn::Vec<D> candidates) {
    const auto kept = hn::AndNot(drops_next, candidates);
    drops_next = drops_next ^ candidates;
    return kept;
  }
};

/// Leaves each agent with at most one candidate. `heads` is scratch space for each slot.
template <class D>
HWY_INLINE void break_ties(hn::Vec<D>* HWY_RESTRICT candidates, hn::Vec<D>* HWY_RESTRICT heads,
                           std::size_t slots, LaneGenerator<D>& generator) {
  LaneGenerator<D> draws = generator;
  CandidateCount<D> count =
      count_candidates<D>(slots, [&](std::size_t slot) HWY_ATTR { return candidates[slot]; });
  while (slots > 2 && !is_empty(count.three))
    toss_round<D>(candidates, heads, slots, count.two, count.three, draws);
  LastCoin<D> coin(count.two, draws);
  for (std::size_t slot = 0; slot < slots; ++slot) candidates[slot] = coin.keeps(candidates[slot]);
  generator = draws;
}

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
