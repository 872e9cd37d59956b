// The autocorrelation of a series out to long lags, where volatility clustering shows. It is averaged over
// bins of lags that widen by a factor of √2, which reduces the noise and needs only one product per step and
// bin.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace mg {

/// Bin i holds the lags from edges[i] up to edges[i + 1]: 1, 2, 3, 4-5, 6-7, 8-10, …. The lags end at half of
/// `steps`, and below 2^20.
std::vector<std::int64_t> lag_bin_edges(std::int64_t steps);

/// Takes the series |A| one row of tiles at a time.
class LongAutocorrelation {
 public:
  /// `steps` is the length of the whole series, and `mean` its mean.
  LongAutocorrelation(std::int64_t steps, double mean);

  void add(std::span<const std::int32_t> attendance);
  /// By bin. Empty if the series is constant.
  std::vector<double> result() const;

 private:
  std::int64_t steps_;
  double mean_, squares_ = 0;
  std::vector<std::int64_t> edges_;
  // With x = |A| - mean, a bin's Σ x(t - lag) is the difference of two prefix sums of x.
  std::vector<double> prefix_sums_;  // the latest ones, oldest first
  std::vector<double> products_;     // by edge: Σ_t x(t) × (the sum of x up to and including t - edge)
};

}  // namespace mg
