/// \file
/// The mean and the variance of a quantity over the steps of a run.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>

namespace mg {

/// Accumulates values one by one. Assign `{}` to start again. A Snapshot can save it.
class Moments {
 public:
  /// \param value The quantity at one more step.
  void add(double value) {
    if (count_++ == 0) origin_ = value;
    sum_ += value - origin_;
    squares_ += (value - origin_) * (value - origin_);
  }

  /// How many values have been added.
  std::int64_t count() const { return count_; }
  /// Their mean, or NaN if there are none.
  double mean() const { return origin_ + average(sum_); }
  /// Their mean squared deviation from mean(), as in the built-in column `variance`; NaN if there are none.
  double variance() const { return std::max(average(squares_) - average(sum_) * average(sum_), 0.0); }

 private:
  double average(double total) const {
    return count_ > 0 ? total / static_cast<double>(count_) : std::numeric_limits<double>::quiet_NaN();
  }

  std::int64_t count_ = 0;
  double origin_ = 0, sum_ = 0, squares_ = 0;  // the sums are about the first value, so nothing large cancels
};

}  // namespace mg
