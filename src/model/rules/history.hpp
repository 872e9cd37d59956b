// The built-in rules for the history that the agents see next.
#pragma once

#include <cstdint>

#include "mg/generator.hpp"
#include "mg/model.hpp"

namespace mg {

/// The history μ is the last m winning options, with the newest in the lowest bit. A random history is drawn
/// afresh at each step.
class HistoryRule {
 public:
  explicit HistoryRule(const Model& model)
      : count_(static_cast<std::uint32_t>(model.shared_histories())),
        random_(model.history == History::random) {}

  std::uint32_t first(Generator& draws) const { return draws.below(count_); }

  std::uint32_t next(std::uint32_t history, int winner, Generator& draws) const {
    return random_ ? draws.below(count_) : (2 * history + (winner > 0)) & (count_ - 1);
  }

 private:
  std::uint32_t count_;  // a power of two, unless the history is random
  bool random_;
};

}  // namespace mg
