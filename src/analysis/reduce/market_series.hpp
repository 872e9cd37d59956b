// What papers plot from a run's series: autocorrelations, P(1 | μ), the price ΣA and its returns.
#pragma once

#include "analysis/reduce/series.hpp"
#include "store/hdf5/hdf5.hpp"

namespace mg {

/// Of one recorded run.
struct MarketSeries {
  /// By lag from 0. Empty for a series that never changes.
  std::vector<double> autocorrelation = {}, abs_autocorrelation = {};
  std::vector<double> price = {};            ///< after each of the first steps
  std::vector<double> return_tail = {};      ///< [span, size]
  std::vector<double> p_one_histogram = {};  ///< empty where histories are not counted
};

/// The lags of an autocorrelation, with 0: enough to show the period 2P twice, where there is one to see.
std::int64_t lags_for(const Model& model, const Schedule& schedule);

/// `averages` are those of the same recording.
MarketSeries reduce_market(const Model& model, const Schedule& schedule, Bands& attendance,
                           const SeriesAverages& averages);

/// The same over runs.
class MarketStatistics {
 public:
  void add(const MarketSeries& run, const SeriesAverages& averages);
  /// Writes the group `series` of a cell.
  void store(const h5::Group& series, const Schedule& schedule) const;

 private:
  Means autocorrelation_, abs_autocorrelation_, price_, return_tail_, p_one_histogram_;
  std::vector<double> first_transitions_;
};

}  // namespace mg
