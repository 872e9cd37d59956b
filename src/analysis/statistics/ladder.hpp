// The steps from Eq. 13 to Eq. 19 of the paper, each estimated without a bias from few samples or runs.
// docs/physics/theory.md defines them.
#pragma once

#include <optional>
#include <vector>

#include "analysis/reduce/crowds.hpp"
#include "analysis/statistics/estimate.hpp"

namespace mg {

struct Ladder {
  Estimate steady_variance;  ///< Eq. 17 and 18: without the noise in time
  Estimate mean_variance;    ///< Eq. 19 with the measured n_K: without the spread between runs too
  Estimate steady_ratio;     ///< steady_variance over Eq. 13
  Estimate mean_ratio;       ///< mean_variance over steady_variance
};

/// Eq. 19 comes from the products of the mean d_K of different runs. That is no function of a few means, so
/// this class has a jackknife of its own, with a vector over K for each group of runs.
class LadderStatistics {
 public:
  explicit LadderStatistics(const Model& model);

  void add(const CrowdAverages& run);
  Ladder estimate() const;

 private:
  /// Sums over a group of runs.
  struct Sums {
    double runs = 0, crowd_variance = 0, steady_variance = 0;
    double own_products = 0;              ///< Σ_K (mean d_K)² of each run
    std::vector<double> net_crowds = {};  ///< the mean d_K, indexed through index_
  };

  /// The members of Ladder, in their order, from all runs but these.
  std::array<double, 4> values_without(const Sums& left_out) const;

  std::int64_t pairs_, max_groups_;
  std::optional<RankIndex> index_;  // made by the first run, since it is large at high m
  Sums all_;
  std::vector<Sums> groups_;
};

}  // namespace mg
