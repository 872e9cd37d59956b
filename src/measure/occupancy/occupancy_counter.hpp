// Counts the occupancy n_K, the number of agents that play the strategy of rank K, for the recorder and the
// sampler.
#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "measure/occupancy/occupancy_tables.hpp"
#include "measure/occupancy/pair_scores.hpp"
#include "mg/results.hpp"
#include "mg/simd.hpp"

namespace mg {

/// The arrays of a Recording or of Samples that take a row for each counted step.
struct OccupancyRows {
  template <class Arrays>
  explicit OccupancyRows(Arrays& arrays) : occupancy(arrays.occupancy), ranks(arrays.occupancy_rank) {}

  void reserve(const Model& model, std::int64_t steps) const {
    occupancy.reserve(steps * occupancy_columns(model));
    if (occupancy_is_sparse(model)) ranks.reserve(occupancy.capacity());
  }

  std::vector<std::int32_t>& occupancy;
  std::vector<std::int32_t>& ranks;  ///< only in the sparse form
};

/// Each count appends one row. The counter keeps no state between calls, so the runs of a bundle share one
/// and its buffers stay in the cache. `scores` are those of the strategies R < P.
class OccupancyCounter {
 public:
  OccupancyCounter() = default;
  OccupancyCounter(const OccupancyCounter&) = delete;
  OccupancyCounter& operator=(const OccupancyCounter&) = delete;
  virtual ~OccupancyCounter() = default;

  /// Counts step `t` of the trace, given the scores before that step.
  virtual void count(const OccupancyTables& run, std::span<const std::int64_t> scores, const Trace& trace,
                     int t, OccupancyRows rows) = 0;
  /// Like count(), where a score is wins minus losses. `net_wins` has those of the answer +1 to each history.
  virtual void count_by_net_wins(const OccupancyTables& run, std::span<const std::int32_t> net_wins,
                                 const Trace& trace, int t, OccupancyRows rows) = 0;
  /// Counts the first `steps` steps of the trace, and applies each step's updates to `scores` after counting
  /// it. The updates must be sorted by step.
  virtual void count_block(const OccupancyTables& run, std::span<std::int64_t> scores,
                           std::span<const ScoreUpdate> updates, const Trace& trace, int steps,
                           OccupancyRows rows) = 0;

  /// Scratch space in which a caller may compute scores.
  std::vector<std::int64_t> score_buffer;
};

/// `simd` names an instruction set, as in PlayOptions. All give the same counts.
std::unique_ptr<OccupancyCounter> make_occupancy_counter(const Model& model, std::string_view simd);

}  // namespace mg
