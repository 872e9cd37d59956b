#pragma once

#include "analysis/reduce/crowds.hpp"
#include "analysis/statistics/estimate.hpp"

namespace mg {

/// The means over runs of all that comes from n_K, be it sampled or recorded. Ranks count from 0 here.
class CrowdStatistics {
 public:
  explicit CrowdStatistics(const Model& model) : model_(model) {}

  /// Every run must have as many steps. The variance is that of the whole run, and ⟨A²⟩ that of these steps.
  void add(const CrowdAverages& run, double run_variance, double squared_attendance);

  std::int64_t runs() const { return f_.count(); }
  /// False only if n_K is 0 from `first` up to `end`.
  bool any_occupied(std::int64_t first, std::int64_t end) const {
    return slots_ && slots_->any_claimed(first + 1, end);
  }
  Estimate n_k(std::int64_t rank) const;
  Estimate n_q(std::int64_t rank) const { return n_q_[distinct(rank)]; }
  Estimate n_partner(std::int64_t rank) const { return n_partner_[distinct(rank)]; }
  Estimate f(std::int64_t rank, std::int64_t partner_rank) const;

  /// What each run adds to `variances`.
  enum Variance { crowd, partner, measured, a2, count };
  Jackknife<Variance::count> variances;

 private:
  /// A run occupies few of the ranks, and leaves these sums of the others alone. They are whole numbers, so
  /// nothing is lost where they cancel.
  struct Sums {
    double counts = 0, squares = 0;
  };

  std::int64_t distinct(std::int64_t rank) const { return std::min(rank, distinct_ranks(model_) - 1); }

  const Model& model_;
  std::int64_t steps_ = 0;
  bool has_partner_variance_ = false;
  std::optional<RankSlots> slots_;
  std::vector<Sums> n_k_;  // by slot
  Means n_q_, n_partner_, f_;
};

}  // namespace mg
