// The answers of the strategies that the agents hold at present, as rows of bits.
#pragma once

#include <cstdint>
#include <vector>

#include "engines/vector/common/answer_rows.hpp"
#include "model/held_strategies.hpp"

namespace mg {

/// Until a rule replaces a strategy, these are the AnswerRows of the disorder. From then on a row is
/// corrected when it is read, so that a replacement costs nothing for histories that do not come.
class CurrentAnswers {
 public:
  CurrentAnswers(const Model& model, const Schedule& schedule, const Disorder& disorder,
                 const HeldStrategies& held)
      : model_(model), held_(held), original_(model, schedule, disorder) {}

  /// [word of agents][slot], with a bit set for +1. It lasts until the next call.
  const std::uint64_t* row(std::uint32_t history) {
    return held_.version() == 0 ? original_.row(history) : corrected_row(history);
  }

 private:
  const std::uint64_t* corrected_row(std::uint32_t history);

  const Model& model_;
  const HeldStrategies& held_;
  AnswerRows original_;
  std::vector<std::uint64_t> rows_;      // as many as original_ keeps
  std::vector<std::uint64_t> versions_;  // of held_, when each tabled row was last corrected
};

}  // namespace mg
