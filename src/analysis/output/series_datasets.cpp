#include "analysis/output/series_datasets.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/output/estimate_datasets.hpp"
#include "analysis/reduce/long_autocorrelation.hpp"

namespace mg {

void store_series(const h5::Group& series, const MarketStatistics& market, const Schedule& schedule) {
  store_means(series, "autocorrelation", market.autocorrelation, "of A, over the runs in which it varies");
  store_means(series, "abs_autocorrelation", market.abs_autocorrelation,
              "of |A|, over the runs in which it varies");
  if (market.abs_autocorrelation_long.count() > 0) {
    const std::vector<std::int64_t> edges = lag_bin_edges(schedule.record_steps);
    std::vector<double> lags(edges.size() - 1);
    for (std::size_t bin = 0; bin < lags.size(); ++bin)
      lags[bin] = static_cast<double>(edges[bin] + edges[bin + 1] - 1) / 2;
    series.store("long_lag", lags, "the middle of a bin of lags, in steps");
    store_means(series, "abs_autocorrelation_long", market.abs_autocorrelation_long,
                "of |A|, averaged over each bin of lags");
  }
  store_means(series, "price", market.price, "sum of A up to and with each recorded step");
  store_means(series, "p_one_histogram", market.p_one_histogram,
              "share of the steps whose history has a P(1 | history) nearest to each of 0, 0.05, ..., 1");

  std::vector<double> sizes(market.return_tail.size() / return_spans.size());
  for (std::size_t size = 0; size < sizes.size(); ++size)
    sizes[size] = std::sqrt(std::ldexp(1.0, static_cast<int>(size)));
  series.store("span", std::vector(return_spans.begin(), return_spans.end()),
               "steps over which a return is taken");
  series.store("size", sizes, "of a return");
  store_means(series, "return_tail", market.return_tail,
              "share of the returns over a span that are at least of a size", std::ssize(sizes));

  std::vector<std::int64_t> wins(market.first_transitions.size());
  std::ranges::transform(market.first_transitions, wins.begin(), [&](double share) {
    return std::llround(share * static_cast<double>(schedule.record_steps));
  });
  if (!wins.empty())
    series.store("first_wins", wins,
                 "how often each option won after each history, in the first recorded run",
                 {std::ssize(wins) / 2, 2});
}

}  // namespace mg
