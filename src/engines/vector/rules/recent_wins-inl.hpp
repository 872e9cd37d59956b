// A faster form of the scores, for rules that never see them: one byte for each strategy.
//
// With the sign payoff, a strategy's score follows from how often it has won. A byte holds its wins since the
// last rebase, minus the wins by which it then trailed its agent's best. A lag above 64 counts as 64. That
// changes no choice, because in the 63 steps until the next rebase such a strategy cannot catch up either
// way.
#if defined(MG_VECTOR_RECENT_WINS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_RECENT_WINS_INL
#undef MG_VECTOR_RECENT_WINS_INL
#else
#define MG_VECTOR_RECENT_WINS_INL
#endif

#include <algorithm>

#include "engines/vector/rules/score_rows-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

class RecentWins {
 public:
  /// `base` holds the scores as of the last rebase, and is updated at each one.
  RecentWins(const AgentLayout& layout, ScoreRows& base)
      : layout_(layout), base_(base), wins_(size()), wins_at_rebase_(size()) {
    rebase();
  }

  double score(std::size_t agent, std::size_t slot) const {
    const std::size_t at = index_of(agent / word_agents, slot) + agent % word_agents;
    return base_(agent, slot) + (2 * (wins_[at] - wins_at_rebase_[at]) - steps_);
  }

  /// Like ScoreRows::pay_and_find_best(), for a payoff of +1 or -1.
  template <std::size_t S>
  HWY_INLINE void pay_and_find_best(const std::uint64_t* answers, const std::uint64_t* reversed,
                                    std::int64_t payoff, std::uint64_t* best) {
    if (steps_ == max_lag - 1) rebase();
    ++steps_;
    const std::size_t slots = layout_.slots_or<S>(), words = layout_.words;
    const auto minus_won = static_cast<std::uint64_t>(payoff >> 63);
    std::int8_t* wins = wins_.data();
    for (std::size_t word = 0; word < words; ++word) {
      const std::uint64_t flip = minus_won ^ reversed[word], agents = layout_.agents_in(word);
      std::array<Bytes, vectors> top;
      HWY_UNROLL(4)
      for (std::size_t slot = 0; slot < slots; ++slot) {
        const std::uint64_t won = answers[slot] ^ flip;
        HWY_UNROLL(4)
        for (std::size_t part = 0; part < vectors; ++part) {
          std::int8_t* const at = wins + slot * word_agents + part * lanes;
          const Bytes now =
              hn::Sub(hn::Load(d, at), hn::VecFromMask(d, mask_of_bits(d, won >> part * lanes)));
          hn::Store(now, d, at);
          top[part] = slot == 0 ? now : hn::Max(top[part], now);
        }
      }
      HWY_UNROLL(4)
      for (std::size_t slot = 0; slot < slots; ++slot) {
        std::uint64_t leading = 0;
        HWY_UNROLL(4)
        for (std::size_t part = 0; part < vectors; ++part) {
          const Bytes now = hn::Load(d, wins + slot * word_agents + part * lanes);
          leading |= bits_of_mask(d, hn::Eq(now, top[part])) << part * lanes;
        }
        best[slot] = leading & agents;
      }
      wins += slots * word_agents;
      answers += slots;
      best += slots;
    }
  }

 private:
  using Tag = hn::CappedTag<std::int8_t, word_agents>;
  using Bytes = hn::Vec<Tag>;
  static constexpr Tag d{};
  static constexpr std::size_t lanes = hn::MaxLanes(d), vectors = word_agents / lanes;
  static constexpr int max_lag = 64;

  std::size_t size() const { return index_of(layout_.words, 0); }
  std::size_t index_of(std::size_t word, std::size_t slot) const {
    return (word * layout_.slots + slot) * word_agents;
  }

  HWY_NOINLINE void rebase() {
    const DoubleTag real;
    const hn::Rebind<std::int32_t, DoubleTag> whole;
    const hn::Rebind<std::int8_t, DoubleTag> byte;
    const std::size_t slots = layout_.slots;
    for (std::size_t agent = 0; agent < layout_.padded; agent += double_lanes) {
      double* const scores = &base_(agent, 0);
      const std::size_t stride = base_.stride(),
                        first = index_of(agent / word_agents, 0) + agent % word_agents;
      std::int8_t *const wins = &wins_[first], *const before = &wins_at_rebase_[first];
      const Doubles steps = hn::Set(real, steps_);
      Doubles top = hn::Set(real, -0x1p62);
      for (std::size_t slot = 0; slot < slots; ++slot) {
        const auto won =
            hn::Sub(hn::LoadU(byte, wins + slot * word_agents), hn::LoadU(byte, before + slot * word_agents));
        const Doubles gained = hn::PromoteTo(real, hn::PromoteTo(whole, won));
        const Doubles score =
            hn::Add(hn::Load(real, scores + slot * stride), hn::Sub(hn::Add(gained, gained), steps));
        hn::Store(score, real, scores + slot * stride);
        top = hn::Max(top, score);
      }
      for (std::size_t slot = 0; slot < slots; ++slot) {
        const Doubles lead =
            hn::Mul(hn::Sub(hn::Load(real, scores + slot * stride), top), hn::Set(real, 0.5));
        const auto clamped = hn::DemoteTo(byte, hn::DemoteTo(whole, hn::Max(lead, hn::Set(real, -max_lag))));
        hn::StoreU(clamped, byte, wins + slot * word_agents);
        hn::StoreU(clamped, byte, before + slot * word_agents);
      }
    }
    steps_ = 0;
  }

  const AgentLayout layout_;
  ScoreRows& base_;
  AlignedArray<std::int8_t> wins_, wins_at_rebase_;  // [word][slot][agent of the word]
  int steps_ = 0;                                    // since the last rebase
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
