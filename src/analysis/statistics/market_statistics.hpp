// Averages the statistics of the time series over the recorded runs of a cell.
#pragma once

#include <vector>

#include "analysis/reduce/market_series.hpp"
#include "analysis/statistics/estimate.hpp"

namespace mg {

/// The means over runs of the members of MarketSeries.
struct MarketStatistics {
  void add(const MarketSeries& run, const SeriesAverages& averages) {
    if (price.count() == 0) first_transitions = averages.transitions;
    if (!run.autocorrelation.empty()) autocorrelation.add(run.autocorrelation);
    if (!run.abs_autocorrelation.empty()) abs_autocorrelation.add(run.abs_autocorrelation);
    if (!run.abs_autocorrelation_long.empty()) abs_autocorrelation_long.add(run.abs_autocorrelation_long);
    price.add(run.price);
    return_tail.add(run.return_tail);
    p_one_histogram.add(run.p_one_histogram);
  }

  RunningMeans autocorrelation, abs_autocorrelation, abs_autocorrelation_long, price, return_tail,
      p_one_histogram;
  std::vector<double> first_transitions;  ///< SeriesAverages::transitions of the first run
};

}  // namespace mg
