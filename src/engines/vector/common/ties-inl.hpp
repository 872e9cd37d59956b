// TieBreaker of plain/random_choice.hpp for a whole column. It holds nothing: the candidates are one set of
// agents for each slot.
#if defined(MG_VECTOR_TIES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_TIES_INL
#undef MG_VECTOR_TIES_INL
#else
#define MG_VECTOR_TIES_INL
#endif

#include "engines/vector/simd/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

/// Marks the agents with at least one, two and three candidates.
template <class D>
struct CandidateCount {
  hn::Vec<D> one, two, three;

  // GCC would compile default member initialisers for the baseline CPU.
  HWY_INLINE CandidateCount() : one(hn::Zero(D())), two(one), three(one) {}

  HWY_INLINE void add(hn::Vec<D> candidates) {
    three = hn::OrAnd(three, two, candidates);
    two = hn::OrAnd(two, one, candidates);
    one = one | candidates;
  }
};

/// One round of coins for the agents with three or more candidates. `heads` is scratch of the same length.
template <class D>
HWY_INLINE void toss_round(hn::Vec<D>* HWY_RESTRICT candidates, hn::Vec<D>* HWY_RESTRICT heads,
                           std::size_t slots, hn::Vec<D>& with_two, hn::Vec<D>& with_three,
                           LaneGenerator<D>& generator) {
  LaneGenerator<D> draws = generator;
  CandidateCount<D> with_heads;
  for (std::size_t slot = 0; slot < slots; ++slot)
    with_heads.add(heads[slot] = candidates[slot] & draws.next());
  const auto tied_thrice = with_three, reduced = with_heads.one & tied_thrice, unchanged = hn::Not(reduced);
  draws.rewind(tied_thrice == hn::Zero(D()), generator);
  generator = draws;
  with_three = hn::OrAnd(with_heads.three, unchanged, tied_thrice);
  with_two = hn::OrAnd(with_heads.two, unchanged, with_two);
  for (std::size_t slot = 0; slot < slots; ++slot)
    candidates[slot] = hn::OrAnd(heads[slot], unchanged, candidates[slot]);
}

/// Of two candidates, the coin drops the first if set, and the second if not.
template <class D>
struct LastCoin {
  hn::Vec<D> drops_next;

  HWY_INLINE LastCoin(hn::Vec<D> with_two, LaneGenerator<D>& generator)
      : drops_next(generator.next() & with_two) {}

  /// Takes the slots in order.
  HWY_INLINE hn::Vec<D> keeps(hn::Vec<D> candidates) {
    const auto kept = hn::AndNot(drops_next, candidates);
    drops_next = drops_next ^ candidates;
    return kept;
  }
};

/// Leaves each agent at most one bit among `candidates[0 … slots)`. `heads` is scratch of the same length.
template <class D>
HWY_INLINE void break_ties(hn::Vec<D>* HWY_RESTRICT candidates, hn::Vec<D>* HWY_RESTRICT heads,
                           std::size_t slots, LaneGenerator<D>& generator) {
  LaneGenerator<D> draws = generator;
  CandidateCount<D> count;
  for (std::size_t slot = 0; slot < slots; ++slot) count.add(candidates[slot]);
  while (slots > 2 && !is_empty(count.three))
    toss_round<D>(candidates, heads, slots, count.two, count.three, draws);
  LastCoin<D> coin(count.two, draws);
  for (std::size_t slot = 0; slot < slots; ++slot) candidates[slot] = coin.keeps(candidates[slot]);
  generator = draws;
}

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
