#pragma once

#include <compare>
#include <span>
#include <vector>

#include "analysis/reduce/popularity.hpp"
#include "analysis/reduce/rank_index.hpp"
#include "mg/model.hpp"

namespace mg {

/// Nobody plays a strategy less popular than rank N, so all such ranks are alike: entry N stands for them.
inline std::int64_t distinct_ranks(const Model& model) {
  return std::min<std::int64_t>(2 * model.histories(), model.agents + 1);
}

/// Time averages over the recorded or the sampled steps of one run.
struct CrowdAverages {
  struct RankSum {
    std::int64_t rank, agent_steps;  ///< K, and the sum of n_K over the steps

    auto operator<=>(const RankSum&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm
  };

  std::int64_t steps = 0;
  double crowd_variance = 0;           ///< Eq. 13
  double partner_variance = 0;         ///< Eq. 30
  std::vector<RankSum> n_k;            ///< of the ranks that were occupied, in any order
  std::vector<double> n_q, n_partner;  ///< [distinct ranks]
  std::vector<double> f;               ///< [rows, distinct ranks]; read only where Q' ≠ Q
};

/// Reduces the stored n_K(t) of one run after another. A step costs time in proportion to its stored columns.
class CrowdReducer {
 public:
  /// It keeps f(Q' | Q) for the first `rows` of the distinct ranks.
  CrowdReducer(const Model& model, std::int64_t rows);

  /// Whole steps, as stored; `ranks` is empty in the dense form. Throws if a value cannot be. Returns Eq. 13
  /// at each step, which is good until the next call.
  std::span<const double> add(std::span<const std::int32_t> occupancy, std::span<const std::int32_t> ranks);

  /// The averages of the steps added since the last call.
  CrowdAverages finish_run();

 private:
  void rank_dense(std::span<const std::int32_t> occupancy);
  void rank_sparse(std::span<const std::int32_t> occupancy, std::span<const std::int32_t> ranks);
  void sum_sparse(std::span<const std::int32_t> occupancy, std::span<const std::int32_t> ranks);
  /// What popularity_ holds. Returns its Σ (n_K - n_{2P+1-K})².
  double add_step();
  void add_block(const Popularity::Class& rows, const Popularity::Class& columns, double f, double partner);
  std::int64_t end_of(const Popularity::Class& members) const {
    return std::min<std::int64_t>(members.first + members.size, width_);
  }

  int agents_;
  std::int64_t ranks_, columns_, width_, rows_;
  Popularity popularity_;
  std::vector<std::int32_t> one_, other_;  // the members of one step's pairs
  RankSlots slots_;                        // of K = 1 … 2P; rank 0 takes the padding
  std::vector<std::uint32_t> slot_at_,
      column_at_;  // of the sparse form: by column, and where each slot was last
  std::vector<double> step_variances_;
  std::vector<double> granular_sums_, granular_squares_;  // over the ranks before each

  std::int64_t steps_ = 0;
  double imbalance_ = 0, mismatch_ = 0;  // the sums of Eq. 13 and of Eq. 30
  std::vector<std::int64_t> n_k_;        // by slot
  std::vector<std::int32_t> occupied_;   // each K whose sum is not 0, in the sparse form
  // Differences between neighbouring ranks, so that adding to a whole class changes only its edges.
  std::vector<double> n_q_edges_, n_partner_edges_, f_corners_;
};

}  // namespace mg
