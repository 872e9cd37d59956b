// The random choices that stay fixed during a run: strategies, initial biases and links.
#pragma once

#include <array>
#include <bit>
#include <cstdint>

#include "mg/model.hpp"
#include "model/random/streams.hpp"
#include "model/rules/choice.hpp"

namespace mg {

/// The quenched disorder Ω of one run: which strategies the agents hold, how they answer, and who
/// is linked with whom. No answer is stored, so its size does not depend on m.
class Disorder {
 public:
  Disorder(const Model& model, std::uint64_t run_seed);

  /// N rows of s strategy numbers; empty in the full space.
  const OmegaTable& strategies() const { return strategies_; }

  /// Only on a network.
  const LinkList& links() const { return *links_; }

  /// +1 or -1.
  int answer(int agent, int slot, std::uint32_t history) const;

  /// The sign of a held strategy's initial bias.
  int bias_sign(int agent, int slot) const;
  /// The same for any strategy of the reduced space.
  int bias_sign_of(std::int32_t strategy, bool alloy = false) const;

  /// In the full space, the answers of one group to one history all come from this key.
  std::uint64_t row_key(bool alloy, std::uint32_t history) const {
    const int memory = alloy ? *model_.alloy_memory : model_.memory;
    return split_mix(answer_keys_[alloy].low, history & ((1U << memory) - 1)) ^ answer_keys_[alloy].high;
  }

  /// One bit for each of 64 agents, set where the strategy in this slot answers +1.
  static std::uint64_t answer_word(std::uint64_t row_key, int slot, int word) {
    return split_mix(row_key, word_index(slot, word));
  }
  /// Which output of the row's random stream that is.
  static std::uint64_t word_index(int slot, int word) {
    return static_cast<std::uint64_t>(slot) << 32 | static_cast<std::uint64_t>(word);
  }

 private:
  const Model& model_;
  std::array<Generator, 2> answer_keys_;
  std::array<std::uint64_t, 2> bias_keys_{};
  OmegaTable strategies_;
  std::shared_ptr<const LinkList> links_;
};

/// Strategy R < P answers (-1)^popcount(R & μ), and R + P answers the opposite.
inline int rss_answer(std::int32_t strategy, int memory, std::uint32_t history) {
  const std::uint32_t histories = 1U << memory;
  const std::uint32_t read = (history & (histories - 1)) | histories;
  return std::popcount(static_cast<std::uint32_t>(strategy) & read) % 2 == 0 ? 1 : -1;
}

}  // namespace mg
