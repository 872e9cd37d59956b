// Writes the answers and the payoffs of a step as rows of doubles, for the loop that calls Rule::rescore().
#if defined(MG_VECTOR_PAYOFF_ROWS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_PAYOFF_ROWS_INL
#undef MG_VECTOR_PAYOFF_ROWS_INL
#else
#define MG_VECTOR_PAYOFF_ROWS_INL
#endif

#include <algorithm>
#include <optional>

#include "engines/vector/rules/agent_bits-inl.hpp"
#include "engines/vector/simd/aligned_array.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

/// All that the payoffs of a step depend on. Amounts are in score units, and sets of strategies are
/// [word of agents][slot].
struct StepPayoffs {
  const std::uint64_t* answers;
  double payoff;  ///< of the answer +1
  /// The same for the step that leaves the horizon. Null if none does.
  const std::uint64_t* expired_answers;
  double expired_payoff;
  double impact;
  const std::int32_t* actions;    ///< only needed with impact
  const std::uint64_t* reversed;  ///< by word: the agents who score with the opposite sign
};

/// The rows are [slot][agent]. They hold a few words of agents at a time, so they stay in the first-level
/// cache.
class PayoffRows {
 public:
  static constexpr std::size_t chunk_words = 4;

  explicit PayoffRows(const AgentLayout& layout)
      : layout_(layout),
        stride_(std::min(layout.padded, chunk_words * word_agents + byte_agents)),
        answers_(stride_ * layout.slots),
        payoffs_(stride_ * layout.slots) {}

  std::size_t stride() const { return stride_; }

  /// The answers of the chunk that starts at this word, as +1 or -1.
  const double* answers(const std::uint64_t* answers, std::size_t first_word) {
    write_answers(answers, first_word, answers_.data());
    return answers_.data();
  }

  /// The same into other rows with the same stride.
  void write_answers(const std::uint64_t* answers, std::size_t first_word, double* rows) const {
    const std::size_t slots = layout_.slots, stride = stride_, end = end_of_chunk(first_word);
    for (std::size_t word = first_word; word < end; ++word, rows += word_agents) {
      const std::size_t count = layout_.padded_agents_in(word);
      for (std::size_t slot = 0; slot < slots; ++slot) {
        std::uint64_t bits = answers[word * slots + slot];
        for (std::size_t first = 0; first < count; first += byte_agents, bits >>= byte_agents) {
          for (std::size_t at = 0; at < byte_agents; at += double_lanes)
            hn::Store(signs_of(bits, at), d, rows + slot * stride + first + at);
        }
      }
    }
  }

  /// The payoffs of that chunk. All are whole numbers, so they equal the plain engine's integers.
  const double* payoffs(const StepPayoffs step, std::size_t first_word) {
    const hn::Rebind<std::int32_t, DoubleTag> whole;
    const Doubles payoff = hn::Set(d, step.payoff), expired_payoff = hn::Set(d, step.expired_payoff),
                  impact = hn::Set(d, step.impact);
    const std::size_t slots = layout_.slots, stride = stride_, end = end_of_chunk(first_word);
    double* rows = payoffs_.data();
    for (std::size_t word = first_word; word < end; ++word, rows += word_agents) {
      const std::size_t count = layout_.padded_agents_in(word);
      const std::uint64_t reversed = step.reversed[word];
      for (std::size_t slot = 0; slot < slots; ++slot) {
        const std::uint64_t gaining = step.answers[word * slots + slot] ^ reversed;
        const std::uint64_t expiring =
            step.expired_answers ? step.expired_answers[word * slots + slot] ^ reversed : 0;
        for (std::size_t first = 0; first < count; first += byte_agents) {
          for (std::size_t at = 0; at < byte_agents; at += double_lanes) {
            const Doubles sign = signs_of(gaining >> first, at);
            Doubles gain = hn::MulAdd(sign, payoff, hn::Zero(d));  // adding 0 turns -0 into 0
            if (step.expired_answers)
              gain = hn::NegMulAdd(signs_of(expiring >> first, at), expired_payoff, gain);
            if (step.impact != 0) {
              const std::int32_t* actions = step.actions + word * word_agents + first + at;
              const Doubles action = hn::PromoteTo(d, hn::LoadU(whole, actions));
              gain = hn::MulAdd(impact, hn::MulAdd(sign, action, signs_of(reversed >> first, at)), gain);
            }
            hn::Store(gain, d, rows + slot * stride + first + at);
          }
        }
      }
    }
    return payoffs_.data();
  }

 private:
  static constexpr DoubleTag d{};

  std::size_t end_of_chunk(std::size_t first_word) const {
    return std::min(first_word + chunk_words, layout_.words);
  }

  const AgentLayout layout_;
  const std::size_t stride_;
  AlignedArray<double> answers_, payoffs_;
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
