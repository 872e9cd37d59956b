// TieBreaker of plain/chance.hpp for a whole column. It holds nothing: the candidates are one set of agents
// for each slot.
#if defined(MG_VECTOR_TIES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_TIES_INL
#undef MG_VECTOR_TIES_INL
#else
#define MG_VECTOR_TIES_INL
#endif

#include "engines/vector/lanes-inl.hpp"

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

/// One round of coins for the `crowded` agents, who have three or more candidates. Counts those that are
/// left. `heads` is scratch of the same length.
template <class D>
HWY_INLINE CandidateCount<D> thin_out(hn::Vec<D>* HWY_RESTRICT candidates, hn::Vec<D>* HWY_RESTRICT heads,
                                      std::size_t slots, hn::Vec<D> crowded, LaneGenerator<D>& generator) {
  const D d;
  LaneGenerator<D> draws = generator;
  auto any_heads = hn::Zero(d);
  for (std::size_t slot = 0; slot < slots; ++slot) {
    heads[slot] = candidates[slot] & draws.next();
    any_heads = any_heads | heads[slot];
  }
  draws.rewind(crowded == hn::Zero(d), generator);
  generator = draws;
  const auto thinned = any_heads & crowded;
  CandidateCount<D> count;
  for (std::size_t slot = 0; slot < slots; ++slot) {
    candidates[slot] = heads[slot] | hn::AndNot(thinned, candidates[slot]);
    count.add(candidates[slot]);
  }
  return count;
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
    count = thin_out<D>(candidates, heads, slots, count.three, draws);
  assert(is_empty(count.three));
  LastCoin<D> coin(count.two, draws);
  for (std::size_t slot = 0; slot < slots; ++slot) candidates[slot] = coin.keeps(candidates[slot]);
  generator = draws;
}

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
