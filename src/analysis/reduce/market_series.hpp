// Statistics of a run's time series: autocorrelations, P(1 | μ), the price ΣA and its returns.
#pragma once

#include "analysis/reduce/series.hpp"
#include "store/hdf5/hdf5.hpp"

namespace mg {

/// The statistics of one recorded run.
struct MarketSeries {
  /// By lag from 0. Empty for a series that never changes.
  std::vector<double> autocorrelation = {}, abs_autocorrelation = {};
  std::vector<double> price = {};            ///< after each of the first steps
  std::vector<double> return_tail = {};      ///< [span, size]
  std::vector<double> p_one_histogram = {};  ///< empty where histories are not counted
};

/// The number of lags, lag 0 included: enough to show the period 2P twice if it is short.
std::int64_t autocorrelation_lags(const Model& model, const Schedule& schedule);

/// `averages` are those of the same recording.
MarketSeries reduce_market(const Model& model, const Schedule& schedule, BandCache& attendance,
                           const SeriesAverages& averages);

/// The means of MarketSeries over runs.
class MarketStatistics {
 public:
  void add(const MarketSeries& run, const SeriesAverages& averages);
  /// Writes the group `series` of a cell.
  void store(const h5::Group& series, const Schedule& schedule) const;

 private:
  RunningMeans autocorrelation_, abs_autocorrelation_, price_, return_tail_, p_one_histogram_;
  std::vector<double> first_transitions_;
};

}  // namespace mg
