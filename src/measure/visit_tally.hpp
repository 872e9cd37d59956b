// Counts how often each history occurs, and sums the attendance that follows it.
#pragma once

#include <cstdint>
#include <utility>
#include <vector>

#include "mg/observer.hpp"
#include "model/history_map.hpp"

namespace mg {

/// Holds the Visits of each history. If every history occurs often, the sums are packed so that a step costs
/// one addition: a Step with its low half set to all ones is 2^32 (A + 1) - 1, so a sum of these holds both
/// the count and ΣA.
class VisitTally {
 public:
  VisitTally(const Model& model, std::int64_t steps)
      : by_history_(model.history_bits(), steps), max_packed_steps_(INT32_MAX / (model.agents + 1)) {
    const std::int64_t histories = std::int64_t{1} << model.history_bits();
    if (8 * histories <= std::min(steps, max_packed_steps_)) packed_.resize(histories);
  }

  void add(const Block& block) {
    if (!block.visits.empty()) {
      for (std::uint32_t history = 0; history < block.visits.size(); ++history)
        by_history_[history] += block.visits[history];
    } else if (!packed_.empty()) {
      if (packed_steps_ + block.size > max_packed_steps_) unpack();
      packed_steps_ += block.size;
      for_each_step(
          block, [packed = packed_.data()](Step step) { packed[step.history()] += step.bits | UINT32_MAX; });
    } else if (Visits* dense = by_history_.dense()) {
      for_each_step(block, [dense](Step step) { dense[step.history()] += {1, step.attendance()}; });
    } else {
      for_each_step(block, [this](Step step) { by_history_[step.history()] += {1, step.attendance()}; });
    }
  }

  const HistoryMap<Visits>& by_history() const {
    unpack();
    return by_history_;
  }

  void snapshot(Snapshot& state) {
    unpack();
    state(by_history_);
  }

 private:
  static_assert(Step::attendance_shift == 32);

  template <class Visit>
  static void for_each_step(const Block& block, Visit visit) {
    const Trace trace = block.trace;
#pragma GCC unroll 8
    for (int t = 0, steps = block.size; t < steps; ++t) visit(trace[t]);
  }

  void unpack() const {
    if (std::exchange(packed_steps_, 0) == 0) return;
    for (std::uint32_t history = 0; history < packed_.size(); ++history) {
      const std::uint64_t sum = std::exchange(packed_[history], 0);
      const std::int64_t count = static_cast<std::uint32_t>(0 - sum);
      by_history_[history] += {count, (static_cast<std::int64_t>(sum + count) >> 32) - count};
    }
  }

  // These are mutable because unpack() only moves visits from packed_ to by_history_, which callers cannot
  // see.
  mutable HistoryMap<Visits> by_history_;
  mutable std::vector<std::uint64_t> packed_;
  mutable std::int64_t packed_steps_ = 0;
  std::int64_t max_packed_steps_;  // the packed sum of this many steps cannot overflow
};

}  // namespace mg
