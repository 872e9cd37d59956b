#include "analysis/reduce/long_autocorrelation.hpp"

#include <algorithm>
#include <cmath>

namespace mg {

std::vector<std::int64_t> lag_bin_edges(std::int64_t steps) {
  const std::int64_t end = std::min<std::int64_t>(steps / 2 + 1, 1 << 20);
  std::vector<std::int64_t> edges = {1};
  for (int half_octaves = 2; edges.back() < end; ++half_octaves)
    edges.push_back(std::min<std::int64_t>(std::llround(std::sqrt(std::ldexp(1.0, half_octaves))), end));
  return edges;
}

LongAutocorrelation::LongAutocorrelation(std::int64_t steps, double mean)
    : steps_(steps),
      mean_(mean),
      edges_(lag_bin_edges(steps)),
      prefix_sums_(edges_.back()),
      products_(edges_.size()) {}

void LongAutocorrelation::add(std::span<const std::int32_t> attendance) {
  const std::int64_t kept = edges_.back();
  prefix_sums_.resize(kept + attendance.size());
  double* __restrict const products = products_.data();
  double* now = &prefix_sums_[kept];
  for (const double a : attendance) {
    const double x = std::abs(a) - mean_;
    squares_ += x * x;
    for (std::size_t edge = 0; edge < edges_.size(); ++edge) products[edge] += x * now[-edges_[edge]];
    *now = now[-1] + x;
    ++now;
  }
  prefix_sums_.erase(prefix_sums_.begin(), prefix_sums_.end() - kept);
}

std::vector<double> LongAutocorrelation::result() const {
  if (squares_ == 0) return {};
  const auto steps = static_cast<double>(steps_);
  std::vector<double> by_bin(edges_.size() - 1);
  for (std::size_t bin = 0; bin < by_bin.size(); ++bin) {
    const auto first = static_cast<double>(edges_[bin]), end = static_cast<double>(edges_[bin + 1]);
    const double terms = (end - first) * (steps - (first + end - 1) / 2);
    by_bin[bin] = (products_[bin] - products_[bin + 1]) / terms / (squares_ / steps);
  }
  return by_bin;
}

}  // namespace mg
