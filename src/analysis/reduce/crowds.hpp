// Derives the crowd statistics of one run from its stored n_K(t): Eq. 13, Eq. 30, n_Q and f(Q' | Q).
#pragma once

#include <compare>
#include <span>
#include <vector>

#include "analysis/reduce/net_crowd_profile.hpp"
#include "analysis/reduce/popularity.hpp"
#include "analysis/reduce/rank_index.hpp"
#include "mg/model.hpp"

namespace mg {

/// At most N strategies are in play, so all popularity ranks after N are alike, and one entry stands for
/// them.
inline std::int64_t distinct_ranks(const Model& model) {
  return std::min<std::int64_t>(2 * model.histories(), model.agents + 1);
}

/// Time averages over the recorded or the sampled steps of one run.
struct CrowdAverages {
  struct RankSum {
    std::int64_t rank, agent_steps;  ///< K, and the sum of n_K over the steps

    auto operator<=>(const RankSum&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm
  };

  struct MeanNetCrowd {
    std::int64_t rank;  ///< K ≤ P
    double mean;        ///< of d_K = n_K - n_{2P+1-K} over the steps
  };

  std::int64_t steps = 0;
  double crowd_variance = 0;                  ///< Eq. 13
  double partner_variance = 0;                ///< Eq. 30
  std::vector<RankSum> n_k;                   ///< of the ranks that were occupied, in any order
  std::vector<double> n_q, n_partner;         ///< [distinct ranks]
  std::vector<double> f;                      ///< [rows, distinct ranks]; read only where Q' ≠ Q
  double steady_variance = 0;                 ///< Eq. 17; NaN for a single step
  std::vector<MeanNetCrowd> mean_net_crowds;  ///< of the pairs that were occupied, in any order
  NetCrowdAverages net_crowds;
};

/// Reduces the stored n_K(t) of one run after another. The cost of a step is proportional to its stored
/// columns.
class CrowdReducer {
 public:
  /// Keeps f(Q' | Q) for the first `rows` of the distinct ranks.
  ///
  /// Eq. 17 needs products of steps with independent noise. For samples, any two will do. Consecutive steps
  /// are correlated, so for a recording pass the length of its first half, and the halves are multiplied.
  CrowdReducer(const Model& model, std::int64_t rows, std::int64_t first_half_steps = 0);

  /// Adds whole steps in their stored form; `ranks` is empty in the dense form. Throws if a value is out of
  /// range. Returns Eq. 13 at each step, valid until the next call.
  std::span<const double> add(std::span<const std::int32_t> occupancy, std::span<const std::int32_t> ranks);

  /// The averages of the steps added since the last call.
  CrowdAverages finish_run();

 private:
  void rank_dense(std::span<const std::int32_t> occupancy);
  void rank_sparse(std::span<const std::int32_t> occupancy, std::span<const std::int32_t> ranks);
  void sum_sparse(std::span<const std::int32_t> occupancy, std::span<const std::int32_t> ranks);
  /// Adds the step that popularity_ holds, and returns its Σ (n_K - n_{2P+1-K})².
  double add_step();
  /// Sets the mean net crowds and Eq. 17, while n_k_ still holds the run.
  void average_net_crowds(CrowdAverages& averages) const;
  void add_block(const PopularityRanking::Class& rows, const PopularityRanking::Class& columns, double f,
                 double partner);
  std::int64_t end_of(const PopularityRanking::Class& members) const {
    return std::min<std::int64_t>(members.first + members.size, width_);
  }

  int agents_;
  std::int64_t ranks_, columns_, width_, rows_, first_half_steps_;
  PopularityRanking popularity_;
  ReducedSpaceProfile profile_;
  std::vector<std::int32_t> members_, partners_;  // the two occupancies of each pair at one step
  RankIndex index_;                               // of K = 1 … 2P; rank 0 takes the padding
  std::vector<std::uint32_t> index_of_column_,
      last_column_;  // sparse form only: the column in which each rank was last seen
  std::vector<double> step_variances_;
  std::vector<double> granular_sums_, granular_squares_;  // prefix sums over the ranks

  std::int64_t steps_ = 0;
  double crowd_sum_ = 0, partner_sum_ = 0;          // the sums of Eq. 13 and of Eq. 30
  std::vector<std::int64_t> n_k_, first_half_n_k_;  // indexed through index_
  std::vector<std::int32_t> occupied_;              // each K whose sum is not 0, in the sparse form
  // Difference arrays over the ranks, so that adding to a whole class changes only its two ends.
  std::vector<double> n_q_differences_, n_partner_differences_, f_differences_;
};

}  // namespace mg
