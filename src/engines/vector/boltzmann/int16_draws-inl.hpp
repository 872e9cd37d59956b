// The slots that the agents of int16_engine.cpp have drawn. A draw is undecided if it is too close to the
// boundary between two slots for 16 bits to settle it, and the exact rule then resolves it.
#if defined(MG_VECTOR_INT16_DRAWS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_INT16_DRAWS_INL
#undef MG_VECTOR_INT16_DRAWS_INL
#else
#define MG_VECTOR_INT16_DRAWS_INL
#endif

#include <algorithm>
#include <array>

#include "engines/vector/boltzmann/boltzmann_weight-inl.hpp"
#include "engines/vector/boltzmann/int16_scores-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

using SignedTag = hn::RebindToSigned<ShortTag>;
using Signed = hn::Vec<SignedTag>;

/// The approximate draw of one vector of agents.
struct Int16Draw {
  Signed minus_slot;
  Shorts margin;  // the distance to the nearest boundary; if it is small, the draw is undecided
  Signed gain;    // the change in n1 from playing this slot instead of the first

  /// The contribution of the boundary between two slots. An agent passes it if `excess` is above 0, and its
  /// gain then changes by `change`. If both slots give the same answer, the choice matters only if it is
  /// being recorded.
  static HWY_INLINE Int16Draw at_edge(Signed excess, Shorts margin, Shorts change, Shorts ignored_change) {
    const Signed passes = hn::VecFromMask(SignedTag(), excess > hn::Zero(SignedTag()));
    return {passes, margin | hn::VecFromMask(ShortTag(), change == ignored_change),
            passes & hn::BitCast(SignedTag(), change)};
  }

  /// The value of `change` for which an undecided draw is ignored. No change is as large as 2, so with 2 none
  /// is.
  static HWY_INLINE Shorts ignored_change(bool keeps_choices) {
    return hn::Set(ShortTag(), keeps_choices ? 2 : 0);
  }
};

class Int16Draws {
 public:
  /// A draw is undecided if its margin is below `safe`.
  Int16Draws(const Model& model, int safe)
      : agents_(model.agents),
        halvings_(boltzmann::halvings_per_unit(model)),
        safe_(static_cast<std::uint16_t>(safe)),
        slots_(model.strategies) {}

  /// Calls draw_of(vector, the top 16 bits of its uniform numbers) for each vector. Returns n1 minus the n1
  /// that would result if all agents played their first slot.
  template <class DrawOf>
  HWY_INLINE int draw(const Int16Scores& scores, const Shorts* row, const std::uint32_t* uniforms,
                      DrawOf draw_of) {
    Outcome* const outcome = outcomes_.data();
    const auto draw_batch = [&](std::size_t first, std::size_t end) HWY_ATTR {
      Signed gains = hn::Zero(SignedTag());
      Shorts min_margin = hn::Set(ShortTag(), UINT16_MAX);
      for (std::size_t vector = first; vector != end; ++vector) {
        const Int16Draw drawn = draw_of(vector, top_halves(uniforms + vector * short_lanes));
        outcome[vector] = {drawn.minus_slot, drawn.margin};
        gains = gains + drawn.gain;
        min_margin = hn::Min(min_margin, drawn.margin);
      }
      const int gain = hn::GetLane(hn::SumOfLanes(SignedTag(), gains));
      if (hn::AllTrue(ShortTag(), is_safe(min_margin))) [[likely]]
        return gain;
      return gain + resolve_undecided(first, end, scores, row, uniforms);
    };
    int gain = draw_batch(0, std::min(batch_vectors, vectors_));
    for (std::size_t first = batch_vectors; first < vectors_; first += batch_vectors)
      gain += draw_batch(first, std::min(first + batch_vectors, vectors_));
    return gain;
  }

  /// The agents of a word that drew a given slot. The bits past N are undefined.
  HWY_INLINE std::uint64_t agents_that_drew(std::size_t slot, std::size_t word) const {
    const Signed wanted = hn::Neg(hn::Set(SignedTag(), static_cast<std::int16_t>(slot)));
    return bits_of_word(word, [&](const Outcome& outcome) HWY_ATTR {
      return hn::RebindMask(ShortTag(), outcome.minus_slot == wanted);
    });
  }

 private:
  /// A batch is the vectors that are summed in 16 bits, and searched for undecided draws, at one time.
  static constexpr std::size_t word_vectors = word_agents / short_lanes, batch_vectors = 4 * word_vectors;

  struct Outcome {
    Signed minus_slot;
    Shorts margin;
  };

  static HWY_INLINE Shorts top_halves(const std::uint32_t* numbers) {
#if HWY_TARGET == HWY_SCALAR
    return hn::Set(ShortTag(), static_cast<std::uint16_t>(*numbers >> 16));
#else
    const auto* halves = reinterpret_cast<const std::uint16_t*>(numbers);
    return hn::ConcatOdd(ShortTag(), hn::Load(ShortTag(), halves + short_lanes),
                         hn::Load(ShortTag(), halves));
#endif
  }

  HWY_INLINE hn::Mask<ShortTag> is_safe(Shorts margin) const {
    return hn::SaturatedSub(hn::Set(ShortTag(), safe_), margin) == hn::Zero(ShortTag());
  }

  /// Applies the exact rule to the undecided draws of a batch, and returns the change in n1.
  HWY_NOINLINE int resolve_undecided(std::size_t first, std::size_t end, const Int16Scores& scores,
                                     const Shorts* row, const std::uint32_t* uniforms) {
    // Finding them all first avoids a mispredicted branch at each word.
    std::array<std::uint64_t, batch_vectors / word_vectors> undecided{};
    std::uint64_t words = 0;
    const std::size_t first_word = first / word_vectors;
    for (std::size_t word = first_word; word * word_vectors < end; ++word) {
      undecided[word - first_word] =
          agents_below(agents_, word) &
          ~bits_of_word(word, [this](const Outcome& outcome) HWY_ATTR { return is_safe(outcome.margin); });
      words |= std::uint64_t{undecided[word - first_word] != 0} << (word - first_word);
    }
    int change = 0;
    for_each_bit(words, first_word, [&](std::size_t word) {
      for_each_bit(undecided[word - first_word], word * word_agents, [&](std::size_t agent) {
        const int exact = exact_slot(scores, agent, uniforms[agent]);
        auto& minus_slot =
            reinterpret_cast<std::int16_t*>(&outcomes_[agent / short_lanes].minus_slot)[agent % short_lanes];
        change += scores.gain_in(row, agent, exact) - scores.gain_in(row, agent, -minus_slot);
        minus_slot = static_cast<std::int16_t>(-exact);
      });
    });
    return change;
  }

  /// The boltzmann_choice of plain/random_choice.hpp, with one slot in each lane.
  HWY_INLINE int exact_slot(const Int16Scores& scores, std::size_t agent, std::uint32_t uniform) const {
    const std::size_t slots = slots_;
    std::int64_t best = scores.score(agent, 0);
    for (std::size_t slot = 1; slot < slots; ++slot) best = std::max(best, scores.score(agent, slot));
    // Capping the gap changes nothing, because the weight reaches its minimum at a far smaller gap.
    for (std::size_t slot = 0; slot < slots; ++slot)
      gaps_[slot] =
          static_cast<std::int32_t>(std::min<std::int64_t>(best - scores.score(agent, slot), INT32_MAX));
    for (std::size_t slot = 0; slot < slots; slot += int_lanes)
      hn::Store(boltzmann_weight(hn::Load(IntTag(), &gaps_[slot]), halvings_), FloatTag(), &weights_[slot]);
    float total = 0;
    for (std::size_t slot = 0; slot < slots; ++slot) weights_[slot] = total += weights_[slot];
    const float target = boltzmann::fraction(uniform) * total;
    int passed = 0;
    for (std::size_t slot = 0; slot + 1 < slots; ++slot) passed += weights_[slot] <= target ? 1 : 0;
    return passed;
  }

  template <class Test>
  HWY_INLINE std::uint64_t bits_of_word(std::size_t word, Test test) const {
    std::uint64_t bits = 0;
    for (std::size_t part = 0; part < word_vectors; ++part)
      bits |= to_bits<ShortTag>(test(outcomes_[word * word_vectors + part]), part * short_lanes);
    return bits;
  }

  std::size_t agents_, vectors_ = vectors_for(agents_, short_lanes);
  float halvings_;
  std::uint16_t safe_;
  AlignedArray<Outcome> outcomes_{vectors_for(agents_, word_agents) * word_vectors};
  std::size_t slots_;
  // Scratch space for exact_slot(), by slot.
  AlignedArray<std::int32_t> gaps_{slots_ + int_lanes};
  AlignedArray<float> weights_{slots_ + int_lanes};
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
