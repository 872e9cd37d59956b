// The scores of an own game as doubles, with one row of agents for each slot.
#if defined(MG_VECTOR_SCORE_ROWS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_SCORE_ROWS_INL
#undef MG_VECTOR_SCORE_ROWS_INL
#else
#define MG_VECTOR_SCORE_ROWS_INL
#endif

#include <array>

#include "engines/vector/rules/agent_bits-inl.hpp"
#include "engines/vector/simd/aligned_array.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

/// Sets of strategies, such as `best` and `answers`, are [word of agents][slot], with a bit for each agent.
/// A template argument S is s, or 0 for any s.
class ScoreRows {
 public:
  explicit ScoreRows(const AgentLayout& layout)
      : layout_(layout),
        stride_(layout.padded +
                (layout.padded % 512 == 0 ? byte_agents : 0)),  // rows must not share cache sets
        scores_(stride_ * layout.slots) {}

  double* data() const { return scores_.data(); }
  std::size_t stride() const { return stride_; }
  double& operator()(std::size_t agent, std::size_t slot) const { return scores_[slot * stride_ + agent]; }

  /// Marks each agent's best strategies. Returns false if a score may not be finite.
  template <std::size_t S>
  HWY_INLINE bool find_best(std::uint64_t* best) {
    if constexpr (S == 0) {
      return find_best_of_many(best);
    } else {
      return scan<S, false>(best, nullptr, nullptr, 0);
    }
  }

  /// Adds `payoff` times each answer, or its opposite for the agents in `reversed`, and then finds the best.
  template <std::size_t S>
  HWY_INLINE void pay_and_find_best(const std::uint64_t* answers, const std::uint64_t* reversed,
                                    double payoff, std::uint64_t* best) {
    if constexpr (S == 0) {
      pay_many(answers, reversed, payoff);
      find_best_of_many(best);
    } else {
      scan<S, true>(best, answers, reversed, payoff);
    }
  }

  /// The agents of a word whose best score is above the level.
  std::uint64_t above(std::size_t word, double level) const {
    std::uint64_t agents = 0;
    for (std::size_t at = 0; at < layout_.padded_agents_in(word); at += double_lanes)
      agents |= bits_of_mask(d, hn::Gt(highest(word * word_agents + at), hn::Set(d, level))) << at;
    return agents;
  }

 private:
  using BitsTag = hn::RebindToUnsigned<DoubleTag>;
  static constexpr DoubleTag d{};
  static constexpr BitsTag bits_tag{};

  /// Each agent's bit of a word.
  alignas(64) static constexpr std::array<std::uint64_t, word_agents> single_bits = [] {
    std::array<std::uint64_t, word_agents> bits{};
    for (std::size_t bit = 0; bit < bits.size(); ++bit) bits[bit] = std::uint64_t{1} << bit;
    return bits;
  }();

  /// x - x is 0 if x is finite, and otherwise NaN.
  static HWY_INLINE Doubles note_if_infinite(Doubles noted, Doubles sum) {
    return hn::Or(noted, hn::Sub(sum, sum));
  }
  static HWY_INLINE bool none_noted(Doubles noted) { return hn::AllTrue(d, hn::Eq(noted, hn::Zero(d))); }

  template <std::size_t S, bool Pays>
  HWY_INLINE bool scan(std::uint64_t* best, const std::uint64_t* answers, const std::uint64_t* reversed,
                       double payoff) {
    const std::size_t stride = stride_, words = layout_.words;
    const Doubles gain = hn::Set(d, payoff);
    double* scores = data();
    Doubles noted = hn::Zero(d);
    for (std::size_t word = 0; word < words; ++word) {
      std::array<std::uint64_t, S> gaining{};
      std::array<hn::Vec<BitsTag>, S> leading;
      for (auto& bits : leading) bits = hn::Zero(bits_tag);
      for (std::size_t slot = 0; Pays && slot < S; ++slot)
        gaining[slot] = answers[word * S + slot] ^ reversed[word];
      const std::size_t count = layout_.padded_agents_in(word);
      for (std::size_t first = 0; first < count; first += byte_agents, scores += byte_agents) {
        HWY_UNROLL(8)
        for (std::size_t at = 0; at < byte_agents; at += double_lanes) {
          std::array<Doubles, S> held;
          HWY_UNROLL(4)
          for (std::size_t slot = 0; slot < S; ++slot) {
            held[slot] = hn::Load(d, scores + slot * stride + at);
            if constexpr (Pays) {
              // The product is exact, so it makes no difference whether this is fused.
              held[slot] = hn::MulAdd(signs_of(gaining[slot], at), gain, held[slot]);
              hn::Store(held[slot], d, scores + slot * stride + at);
            }
          }
          Doubles top = held[0], sum = held[0];
          HWY_UNROLL(4)
          for (std::size_t slot = 1; slot < S; ++slot) {
            top = hn::Max(top, held[slot]);
            sum = hn::Add(sum, held[slot]);
          }
          if constexpr (!Pays) noted = note_if_infinite(noted, sum);
          HWY_UNROLL(4)
          for (std::size_t slot = 0; slot < S; ++slot) {
            const Doubles rival = S == 2 ? held[(slot + 1) % S] : top;
            const auto is_best = hn::BitCast(bits_tag, hn::VecFromMask(d, hn::Ge(held[slot], rival)));
            leading[slot] =
                hn::Or(leading[slot], hn::And(is_best, hn::Load(bits_tag, &single_bits[first + at])));
          }
        }
        for (std::uint64_t& bits : gaining) bits >>= byte_agents;
      }
      for (std::size_t slot = 0; slot < S; ++slot)
        best[word * S + slot] =
            hn::GetLane(hn::SumOfLanes(bits_tag, leading[slot])) & layout_.agents_in(word);
    }
    return none_noted(noted);
  }

  HWY_INLINE Doubles highest(std::size_t first_agent) const {
    Doubles top = hn::Load(d, &scores_[first_agent]);
    for (std::size_t slot = 1; slot < layout_.slots; ++slot)
      top = hn::Max(top, hn::Load(d, &(*this)(first_agent, slot)));
    return top;
  }

  bool find_best_of_many(std::uint64_t* best) const {
    Doubles noted = hn::Zero(d);
    for (std::size_t word = 0; word < layout_.words; ++word) {
      const std::size_t first = word * word_agents, count = layout_.padded_agents_in(word);
      std::array<Doubles, word_agents / double_lanes> tops;
      for (std::size_t at = 0; at < count; at += double_lanes) tops[at / double_lanes] = highest(first + at);
      for (std::size_t slot = 0; slot < layout_.slots; ++slot) {
        const double* const scores = &(*this)(first, slot);
        std::uint64_t leading = 0;
        for (std::size_t at = 0; at < count; at += double_lanes) {
          const Doubles score = hn::Load(d, scores + at);
          noted = note_if_infinite(noted, score);
          leading |= bits_of_mask(d, hn::Ge(score, tops[at / double_lanes])) << at;
        }
        *best++ = leading & layout_.agents_in(word);
      }
    }
    return none_noted(noted);
  }

  void pay_many(const std::uint64_t* answers, const std::uint64_t* reversed, double payoff) {
    const Doubles gain = hn::Set(d, payoff);
    for (std::size_t word = 0; word < layout_.words; ++word) {
      const std::size_t count = layout_.padded_agents_in(word);
      for (std::size_t slot = 0; slot < layout_.slots; ++slot) {
        double* const scores = &(*this)(word * word_agents, slot);
        std::uint64_t gaining = *answers++ ^ reversed[word];
        for (std::size_t first = 0; first < count; first += byte_agents, gaining >>= byte_agents) {
          for (std::size_t at = 0; at < byte_agents; at += double_lanes) {
            const Doubles score = hn::Load(d, scores + first + at);
            hn::Store(hn::MulAdd(signs_of(gaining, at), gain, score), d, scores + first + at);
          }
        }
      }
    }
  }

  const AgentLayout layout_;
  const std::size_t stride_;
  AlignedArray<double> scores_;
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
