// Statistics of a run's time series: autocorrelations, P(1 | μ), the price ΣA and its returns.
#pragma once

#include "analysis/reduce/series.hpp"

namespace mg {

inline constexpr std::array<std::int64_t, 3> return_spans = {1, 10, 100};

/// The statistics of one recorded run.
struct MarketSeries {
  /// By lag from 0. Empty for a series that never changes.
  std::vector<double> autocorrelation = {}, abs_autocorrelation = {};
  std::vector<double> abs_autocorrelation_long = {};  ///< by bin of lag_bin_edges(); empty likewise
  std::vector<double> price = {};                     ///< after each of the first steps
  std::vector<double> return_tail = {};               ///< [span, size]
  std::vector<double> p_one_histogram = {};           ///< empty where histories are not counted
};

/// The number of lags, lag 0 included: enough to show the period 2P twice if it is short.
std::int64_t autocorrelation_lags(const Model& model, const Schedule& schedule);

/// `averages` are those of the same recording.
MarketSeries reduce_market(const Model& model, const Schedule& schedule, TileRowCache& attendance,
                           const SeriesAverages& averages);

}  // namespace mg
