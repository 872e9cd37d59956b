#pragma once

#include <memory>
#include <span>
#include <string_view>

#include "measure/occupancy/occupancy_tables.hpp"
#include "measure/occupancy/pair_scores.hpp"
#include "mg/play.hpp"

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

/// Counts n_K. It keeps nothing between calls, so the runs of a bundle share one, in the cache. Scores are
/// those of the strategies R < P.
class OccupancyCounter {
 public:
  OccupancyCounter() = default;
  OccupancyCounter(const OccupancyCounter&) = delete;
  OccupancyCounter& operator=(const OccupancyCounter&) = delete;
  virtual ~OccupancyCounter() = default;

  /// Step `t` of the trace, from the scores before it.
  virtual void count(const CountedRun& run, std::span<const std::int64_t> scores, const Trace& trace, int t,
                     OccupancyRows rows) = 0;
  /// The same where a score is wins less losses, from those of the answer +1 to each history.
  virtual void count_by_net_wins(const CountedRun& run, std::span<const std::int32_t> net_wins,
                                 const Trace& trace, int t, OccupancyRows rows) = 0;
  /// The first steps of the trace, making the payments of each after it. They come in the order of their
  /// steps.
  virtual void count_and_pay(const CountedRun& run, std::span<std::int64_t> scores,
                             std::span<const Payment> payments, const Trace& trace, int steps,
                             OccupancyRows rows) = 0;

  /// For a caller to work out scores in.
  std::vector<std::int64_t> room_for_scores;
};

/// `simd` is that of PlayOptions. Every instruction set counts alike.
std::unique_ptr<OccupancyCounter> make_occupancy_counter(const Model& model, std::string_view simd);

}  // namespace mg
