// Stores the steps of a block for the plain engines, and presents them as a Trace.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "engines/engine.hpp"

namespace mg::plain {

class BlockLog {
 public:
  explicit BlockLog(const Model& model) : model_(model) {}

  void clear() {
    size_ = 0;
    choices_.clear();
    winners_.clear();
    acted_on_.clear();
  }

  void add(Step played, Step paid) {
    steps_[size_] = played.bits;
    payments_[size_++] = paid.bits;
  }

  /// Adds the winners of the latest step. `action_of(agent)` is +1, -1 or 0.
  template <class ActionOf>
  void add_winners(ActionOf action_of) {
    const int winner = Step{steps_[size_ - 1]}.winner();
    winners_.resize(size_ * words_);
    for (int i = 0; i < model_.agents; ++i) mark(winners_, size_ - 1, i, action_of(i) == winner);
  }

  /// Adds the choices of the latest step. `acted_on` is as in Trace, but without a network it has only the
  /// slots.
  void add_choices(std::span<const std::int32_t> acted_on) {
    if (model_.is_on_network()) {
      acted_on_.insert(acted_on_.end(), acted_on.begin(), acted_on.end());
      return;
    }
    const int slots = model_.strategies;
    choices_.resize(size_ * slots * words_);
    for (int i = 0; i < model_.agents; ++i) {
      if (acted_on[i] >= 0) mark(choices_, (size_ - 1) * slots + acted_on[i], i, true);
    }
  }

  Trace trace() const {
    return {.steps = steps_.data(),
            .choices = choices_.data(),
            .choice_words = words_,
            .winners = winners_.data(),
            .acted_on = acted_on_.empty() ? nullptr : acted_on_.data(),
            .agents = static_cast<std::size_t>(model_.agents),
            .payments = payments_.data()};
  }

 private:
  void mark(std::vector<std::uint64_t>& rows, std::size_t row, int agent, bool if_so) const {
    rows[row * words_ + agent / word_agents] |= std::uint64_t{if_so} << agent % word_agents;
  }

  const Model& model_;
  const std::size_t words_ = words_of(model_);
  std::size_t size_ = 0;
  std::array<std::uint64_t, block_steps> steps_{}, payments_{};
  std::vector<std::uint64_t> choices_, winners_;
  std::vector<std::int32_t> acted_on_;
};

}  // namespace mg::plain
