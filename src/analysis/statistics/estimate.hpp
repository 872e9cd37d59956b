// Estimates with standard errors over runs. Timesteps are correlated, so they never count as independent
// samples.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "mg/play.hpp"

namespace mg {

/// NaN stands for "does not apply", and for the error of a single run.
struct Estimate {
  double value = not_applicable, error = not_applicable;
};

/// `squares` is the sum of the squared deviations from the mean.
inline Estimate mean_with_error(double mean, double squares, std::int64_t count) {
  const auto n = static_cast<double>(count);
  return {mean, count > 1 ? std::sqrt(squares / (n * (n - 1))) : not_applicable};
}

/// The mean of each entry of a row, and its standard error, by Welford's algorithm. If a row is longer than
/// the earlier ones, those count as padded with zeros.
class RunningMeans {
 public:
  void add(std::span<const double> row) {
    means_.resize(row.size());
    squares_.resize(row.size());
    const double weight = 1 / static_cast<double>(++count_);
    for (std::size_t i = 0; i < row.size(); ++i) {
      const double step = row[i] - means_[i];
      means_[i] += step * weight;
      squares_[i] += step * (row[i] - means_[i]);
    }
  }

  std::int64_t count() const { return count_; }
  std::size_t size() const { return means_.size(); }

  Estimate operator[](std::size_t i) const {
    return i < size() ? mean_with_error(means_[i], squares_[i], count_) : Estimate{};
  }

 private:
  std::int64_t count_ = 0;
  std::vector<double> means_, squares_;
};

/// The mean of one quantity and its standard error. NaN values are skipped.
class RunningMean {
 public:
  void add(double value) {
    if (std::isnan(value)) return;
    const double step = value - mean_;
    mean_ += step * (1 / static_cast<double>(++count_));
    squares_ += step * (value - mean_);
  }

  std::int64_t count() const { return count_; }
  Estimate estimate() const { return count_ == 0 ? Estimate{} : mean_with_error(mean_, squares_, count_); }

 private:
  std::int64_t count_ = 0;
  double mean_ = 0, squares_ = 0;
};

/// Jackknife errors of functions of means. Runs are left out one at a time, or in 256 groups if there are
/// more.
template <std::size_t Size>
class Jackknife {
 public:
  using Row = std::array<double, Size>;

  void add(const Row& row) {
    if (groups_.size() < max_groups) groups_.emplace_back();
    groups_[all_.runs % max_groups].add(row);
    all_.add(row);
  }

  /// `function` takes the means, and the number of runs behind them.
  template <class Function>
  Estimate estimate(Function function) const {
    const auto without = [&](const Sums& left_out) {
      const auto runs = static_cast<double>(all_.runs - left_out.runs);
      Row means{};
      for (std::size_t i = 0; i < Size; ++i) means[i] = (all_.sums[i] - left_out.sums[i]) / runs;
      const double value = function(means, runs);
      return std::isfinite(value) ? value : not_applicable;
    };
    if (groups_.size() < 2) return {groups_.empty() ? not_applicable : without({})};
    RunningMeans replicas;
    for (const Sums& group : groups_) replicas.add(std::array{without(group)});
    return {without({}), replicas[0].error * static_cast<double>(groups_.size() - 1)};
  }

 private:
  static constexpr std::size_t max_groups = 256;

  struct Sums {
    std::size_t runs = 0;
    Row sums{};

    void add(const Row& row) {
      ++runs;
      for (std::size_t i = 0; i < Size; ++i) sums[i] += row[i];
    }
  };

  Sums all_;
  std::vector<Sums> groups_;
};

/// The two-sided p-value, by Student's t, of a mean over `runs` runs if the true mean is 0.
double p_value(Estimate mean, std::int64_t runs);

}  // namespace mg
