#pragma once

#include <array>
#include <cstdint>

#include "game/engine.hpp"
#include "game/history_map.hpp"
#include "mg/play.hpp"

namespace mg {

/// Sums the measured steps of one run. The sums are integers, so no rounding depends on the engine.
class Tally {
 public:
  Tally(const Model& model, const Schedule& schedule)
      : model_(model), by_history_(model.history_bits(), schedule.steps) {}

  /// Whether it takes the visits from the BlockSums, and not from the trace.
  static bool needs_summed_visits(const Model& model) {
    return std::size_t{1} << model.history_bits() <= BlockSums::few_histories;
  }

  /// `half` is 0 in the first half of the measured steps and 1 in the second.
  void add(const Trace& trace, const BlockSums& sums, int steps, int half);

  Measurements result(AgentTotals totals) const;

 private:
  __extension__ using Wide = __int128;

  struct Moments {
    std::int64_t steps = 0, sum = 0;
    Wide squares = 0;

    double variance() const;
  };

  template <class Table>
  static void count_visits(Trace trace, int steps, Table&& table);

  const Model& model_;
  std::array<Moments, 2> halves_;
  std::int64_t margins_ = 0;  // Σ|A|
  HistoryMap<Visits> by_history_;
};

}  // namespace mg
