#include "engines/vector/rules/current_answers.hpp"

#include <algorithm>

namespace mg {

const std::uint64_t* CurrentAnswers::corrected_row(std::uint32_t history) {
  const std::size_t slots = model_.strategies, length = slots * words_of(model_);
  const bool is_tabled = original_.stride() > 0;
  if (versions_.empty()) {
    versions_.resize(is_tabled ? model_.shared_histories() : 1);
    rows_.resize(versions_.size() * length);
  }
  const std::size_t index = is_tabled ? history : 0;
  std::uint64_t* const row = &rows_[index * length];
  if (versions_[index] == 0) std::copy_n(original_.row(history), length, row);
  held_.for_each_change_since(versions_[index], [&](int agent, int slot) {
    const int bit = agent % word_agents;
    std::uint64_t& word = row[agent / word_agents * slots + slot];
    word = (word & ~(std::uint64_t{1} << bit)) | std::uint64_t{held_.answer(agent, slot, history) > 0} << bit;
  });
  if (is_tabled) versions_[index] = held_.version();
  return row;
}

}  // namespace mg
