#include "analysis/reduce/market_series.hpp"

#include <bit>
#include <cmath>
#include <stdexcept>

#include "analysis/reduce/long_autocorrelation.hpp"

namespace mg {
namespace {

constexpr std::size_t max_price_steps = 1000;
/// Centred on 0, 0.05, …, 1, so that the likely values 0, 1/2 and 1 are on no edge.
constexpr std::size_t p_one_bins = 21;

/// The autocorrelations of A and of |A|, computed together in one SIMD vector, one row of tiles at a time.
class Autocorrelations {
 public:
  Autocorrelations(std::size_t lags, const SeriesAverages& averages)
      : lags_(lags),
        means_{averages.moments[0], averages.mean_abs_attendance},
        products_((lags + lags_per_pass - 1) / lags_per_pass),
        recent_(lags_per_pass * products_.size()) {}

  // Each pass over the steps keeps the sums of a few lags in registers, and adds their terms in time order.
  void add(std::span<const std::int32_t> attendance) {
    const std::size_t kept = recent_.size();
    for (const double a : attendance) recent_.push_back(ValuePair{a, std::abs(a)} - means_);
    for (std::size_t group = 0; group < products_.size(); ++group) {
      std::array<ValuePair, lags_per_pass> sums = products_[group];
      for (std::size_t step = kept; step < recent_.size(); ++step) {
        for (std::size_t i = 0; i < lags_per_pass; ++i)
          sums[i] += recent_[step] * recent_[step - group * lags_per_pass - i];
      }
      products_[group] = sums;
    }
    recent_.erase(recent_.begin(), recent_.end() - kept);
  }

  /// `which` is 0 for A, and 1 for |A|.
  std::vector<double> result(int which, std::int64_t steps) const {
    const auto product = [&](std::size_t lag) {
      return products_[lag / lags_per_pass][lag % lags_per_pass][which];
    };
    if (product(0) == 0) return {};
    std::vector<double> by_lag(lags_);
    for (std::int64_t lag = 0; lag < std::ssize(by_lag); ++lag)
      by_lag[lag] =
          product(lag) / (static_cast<double>(steps - lag) * (product(0) / static_cast<double>(steps)));
    return by_lag;
  }

 private:
  using ValuePair [[gnu::vector_size(2 * sizeof(double))]] = double;
  static constexpr std::size_t lags_per_pass = 8;

  std::size_t lags_;
  ValuePair means_;
  std::vector<std::array<ValuePair, lags_per_pass>> products_;  // by lag
  std::vector<ValuePair> recent_;  // the last values less their means, oldest first
};

/// How often the price moves, over each span, by at least 1, √2, 2, ….
class ReturnTail {
 public:
  explicit ReturnTail(const Model& model)
      : sizes_(size_bin(return_spans.back() * model.agents)), counts_(return_spans.size() * (sizes_ + 1)) {}

  void add(std::int64_t price) {
    ++steps_;
    for (std::size_t span = 0; span < return_spans.size() && return_spans[span] <= steps_; ++span)
      ++counts_[span * (sizes_ + 1) +
                size_bin(price - prices_[(steps_ - return_spans[span]) % prices_.size()])];
    prices_[steps_ % prices_.size()] = price;
  }

  std::vector<double> result() const {
    std::vector<double> tail(return_spans.size() * sizes_, not_applicable);
    for (std::size_t span = 0; span < return_spans.size() && return_spans[span] <= steps_; ++span) {
      std::int64_t larger = 0;
      for (std::size_t size = sizes_; size > 0; --size) {
        larger += counts_[span * (sizes_ + 1) + size];
        tail[span * sizes_ + size - 1] =
            static_cast<double>(larger) / static_cast<double>(steps_ - return_spans[span] + 1);
      }
    }
    return tail;
  }

 private:
  /// The number of the thresholds 1, √2, 2, … that the change reaches.
  static std::size_t size_bin(std::int64_t change) {
    return std::bit_width(static_cast<std::uint64_t>(change * change));
  }

  std::size_t sizes_;
  std::vector<std::int64_t> counts_;
  std::array<std::int64_t, 128> prices_{};  // a ring buffer of recent prices, 0 before the first step
  std::int64_t steps_ = 0;
};

std::vector<double> p_one_histogram(const SeriesAverages& averages) {
  std::vector<double> shares(averages.visits.empty() ? 0 : p_one_bins);
  for (std::size_t history = 0; history < averages.visits.size(); ++history) {
    const double visits = averages.visits[history];
    // The margin keeps rounding from deciding the bin of a ratio on an edge, such as 1/8.
    if (visits > 0)
      shares[std::lround(averages.transitions[2 * history + 1] / visits * (p_one_bins - 1) + 1e-12)] +=
          visits;
  }
  return shares;
}

}  // namespace

std::int64_t autocorrelation_lags(const Model& model, const Schedule& schedule) {
  const std::int64_t period = 2 * model.histories();
  return 1 + std::min(period <= 256 ? std::clamp<std::int64_t>(period * 5 / 2, 40, 320) : 100,
                      schedule.record_steps / 2);
}

MarketSeries reduce_market(const Model& model, const Schedule& schedule, TileRowCache& attendance,
                           const SeriesAverages& averages) {
  MarketSeries series{.p_one_histogram = p_one_histogram(averages)};
  Autocorrelations autocorrelations(autocorrelation_lags(model, schedule), averages);
  LongAutocorrelation long_lags(schedule.record_steps, averages.mean_abs_attendance);
  ReturnTail tail(model);
  std::int64_t price = 0;
  for (std::int64_t tile_row = 0; tile_row < attendance.count(); ++tile_row) {
    for (const std::int32_t a : attendance[tile_row]) {
      if (std::abs(std::int64_t{a}) > model.agents) throw std::runtime_error("an attendance is out of range");
      tail.add(price += a);
      if (series.price.size() < max_price_steps) series.price.push_back(static_cast<double>(price));
    }
    autocorrelations.add(attendance[tile_row]);
    long_lags.add(attendance[tile_row]);
  }
  series.autocorrelation = autocorrelations.result(0, schedule.record_steps);
  series.abs_autocorrelation = autocorrelations.result(1, schedule.record_steps);
  series.abs_autocorrelation_long = long_lags.result();
  series.return_tail = tail.result();
  return series;
}

}  // namespace mg
