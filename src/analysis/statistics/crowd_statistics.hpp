// Averages the crowd statistics of single runs over the runs of a cell.
#pragma once

#include "analysis/reduce/crowds.hpp"
#include "analysis/statistics/estimate.hpp"

namespace mg {

/// The means over runs of everything that is derived from n_K, whether sampled or recorded. Ranks count from
/// 0.
class CrowdStatistics {
 public:
  explicit CrowdStatistics(const Model& model) : model_(model) {}

  /// All runs must have the same number of steps. The variance is that of the whole run, and ⟨A²⟩ that of
  /// these steps.
  void add(const CrowdAverages& run, double run_variance, double squared_attendance);

  std::int64_t runs() const { return f_.count(); }
  /// False only if n_K is 0 from `first` up to `end`.
  bool any_occupied(std::int64_t first, std::int64_t end) const {
    return index_ && index_->any_inserted(first + 1, end);
  }
  Estimate n_k(std::int64_t rank) const;
  Estimate n_q(std::int64_t rank) const { return n_q_[distinct(rank)]; }
  Estimate n_partner(std::int64_t rank) const { return n_partner_[distinct(rank)]; }
  Estimate f(std::int64_t rank, std::int64_t partner_rank) const;

  /// What each run adds to `variances`.
  enum Variance { crowd, partner, measured, a2, count };
  Jackknife<Variance::count> variances;

 private:
  /// Plain sums let a run skip the many ranks that it does not occupy. They are integers, so cancellation
  /// loses no precision.
  struct Sums {
    double counts = 0, squares = 0;
  };

  std::int64_t distinct(std::int64_t rank) const { return std::min(rank, distinct_ranks(model_) - 1); }

  const Model& model_;
  std::int64_t steps_ = 0;
  bool has_partner_variance_ = false;
  std::optional<RankIndex> index_;
  std::vector<Sums> n_k_;  // indexed through index_
  RunningMeans n_q_, n_partner_, f_;
};

}  // namespace mg
