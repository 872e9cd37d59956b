// The strategies that the agents hold at present: the quenched disorder, with the changes that an own rule
// has made to it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "model/disorder.hpp"

namespace mg {

/// A strategy is identified by a number. In the reduced space that is its usual number. In the full space it
/// says which bit of which random word gives its answers, so that no table has to be copied.
class HeldStrategies {
 public:
  HeldStrategies(const Model& model, const Disorder& disorder) : model_(model), disorder_(disorder) {}

  /// +1 or -1.
  int answer(int agent, int slot, std::uint32_t history) const {
    return numbers_.empty() ? disorder_.answer(agent, slot, history) : changed_answer(agent, slot, history);
  }

  std::uint64_t number(int agent, int slot) const;
  /// Whether there is a strategy with this number that the agent could hold.
  bool can_hold(int agent, std::uint64_t number) const;
  /// A uniformly drawn strategy that the agent could hold.
  std::uint64_t draw(int agent, Generator& draws) const;
  void replace(int agent, int slot, std::uint64_t number);

  /// All numbers as [agent][slot], for a checkpoint. Empty if no strategy was ever replaced.
  const std::vector<std::uint64_t>& changed_numbers() const { return numbers_; }
  void restore(std::vector<std::uint64_t> changed_numbers);

  /// It starts at 0 and grows with each replacement, so a copy of the answers can tell that it is outdated.
  std::uint64_t version() const { return version_; }

  /// Calls visit(agent, slot) for at least the strategies that were replaced since an earlier version.
  template <class Visit>
  void for_each_change_since(std::uint64_t earlier, Visit visit) const {
    const auto slots = static_cast<std::size_t>(model_.strategies);
    if (version_ - earlier <= recent_.size()) {
      for (std::uint64_t change = earlier; change < version_; ++change) {
        const Position& position = recent_[change & (recent_.size() - 1)];
        visit(position.agent, position.slot);
      }
      return;
    }
    for (int agent = 0; agent < model_.agents; ++agent) {
      for (std::size_t slot = 0; slot < slots; ++slot) visit(agent, static_cast<int>(slot));
    }
  }

 private:
  // A number in the full space is: the group's key (1 bit), the index of a random word (57), a bit of it (6).
  static constexpr int word_index_shift = 6;
  static constexpr std::uint64_t alloy_key_flag = std::uint64_t{1} << 63;

  struct Position {
    int agent, slot;
  };

  std::size_t index_of(int agent, int slot) const {
    return static_cast<std::size_t>(agent) * model_.strategies + slot;
  }
  std::uint64_t original_number(int agent, int slot) const;
  int changed_answer(int agent, int slot, std::uint32_t history) const {
    const std::uint64_t held = numbers_[index_of(agent, slot)];
    if (model_.space == Space::rss)
      return rss_answer(static_cast<std::int32_t>(held), memory_of(model_, agent), history);
    const std::uint64_t key = disorder_.row_key((held & alloy_key_flag) != 0, history);
    const std::uint64_t word = split_mix(key, (held & ~alloy_key_flag) >> word_index_shift);
    return 2 * static_cast<int>(word >> held % word_agents & 1) - 1;
  }

  const Model& model_;
  const Disorder& disorder_;
  std::vector<std::uint64_t> numbers_;
  std::uint64_t version_ = 0;
  std::vector<Position> recent_;  // a ring of the latest replacements, whose size is a power of two
};

}  // namespace mg
