#include "model/held_strategies.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace mg {
namespace {

/// No word of the original disorder has so high an index.
constexpr std::uint64_t redrawn_flag = std::uint64_t{1} << 62;

/// To go through more changes than there are strategies would take longer than to go through all strategies.
std::size_t recent_changes_for(std::size_t strategies) {
  return std::bit_floor(std::min<std::size_t>(strategies, 1 << 16));
}

}  // namespace

std::uint64_t HeldStrategies::original_number(int agent, int slot) const {
  if (model_.space == Space::rss) return disorder_.strategies()[index_of(agent, slot)];
  return (in_alloy(model_, agent) ? alloy_key_flag : 0) |
         Disorder::word_index(slot, agent / word_agents) << word_index_shift | agent % word_agents;
}

std::uint64_t HeldStrategies::number(int agent, int slot) const {
  return numbers_.empty() ? original_number(agent, slot) : numbers_[index_of(agent, slot)];
}

bool HeldStrategies::can_hold(int agent, std::uint64_t number) const {
  const int memory = memory_of(model_, agent);
  if (model_.space == Space::rss) return number < std::uint64_t{2} << memory;
  return (number & alloy_key_flag) != 0 ? model_.alloy_memory == memory : model_.memory == memory;
}

std::uint64_t HeldStrategies::draw(int agent, Generator& draws) const {
  if (model_.space == Space::rss) return draws.bits(memory_of(model_, agent) + 1);
  return (in_alloy(model_, agent) ? alloy_key_flag : 0) | redrawn_flag | draws.next() >> 2;
}

void HeldStrategies::replace(int agent, int slot, std::uint64_t number) {
  if (number == this->number(agent, slot)) return;
  if (numbers_.empty()) {
    numbers_.resize(index_of(model_.agents, 0));
    for (int holder = 0; holder < model_.agents; ++holder) {
      for (int each = 0; each < model_.strategies; ++each)
        numbers_[index_of(holder, each)] = original_number(holder, each);
    }
    recent_.resize(recent_changes_for(numbers_.size()));
  }
  numbers_[index_of(agent, slot)] = number;
  recent_[version_++ % recent_.size()] = {agent, slot};
}

void HeldStrategies::restore(std::vector<std::uint64_t> changed_numbers) {
  numbers_ = std::move(changed_numbers);
  recent_.resize(recent_changes_for(numbers_.size()));
  version_ = numbers_.empty() ? 0 : recent_.size() + 1;  // too many changes to list
}

}  // namespace mg
