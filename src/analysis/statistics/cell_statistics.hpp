// The second half of the analysis: accumulates the averages of single runs into means and errors over runs.
#pragma once

#include <optional>

#include "analysis/reduce/example_run.hpp"
#include "analysis/reduce/run_reducer.hpp"
#include "analysis/statistics/crowd_statistics.hpp"
#include "analysis/statistics/ladder.hpp"
#include "analysis/statistics/market_statistics.hpp"
#include "job/cell_plan.hpp"

namespace mg {

/// The statistics of one cell. Their size does not grow with the number of runs.
class CellStatistics {
 public:
  /// `cells` is the number of cells in the table, for which the test of drift is corrected.
  CellStatistics(const Model& model, const Schedule& schedule, std::int64_t partner_rows,
                 std::size_t cells = 1);

  /// Each of these functions must be given the runs in order.
  void add_rows(const RunBlock& block);
  void add(const RecordedAverages& run, double run_variance);
  void add(const SampledAverages& run, double run_variance);
  /// The variances of some runs of a block, to pass to add().
  std::vector<double> variances_of(const RunBlock& block, RunRange runs) const;

  const Model& model() const { return model_; }
  const Schedule& schedule() const { return schedule_; }
  std::int64_t runs() const { return runs_; }
  std::int64_t recorded_runs() const { return attendance.count() + runs_with_series_only_; }
  /// For a game that owns its whole step, whose recordings are not reduced.
  void count_recorded_runs(std::int64_t runs) { runs_with_series_only_ += runs; }
  std::int64_t sampled_runs() const { return sampled_runs_; }
  /// The rows of f that are tabulated; 0 without K-ranks.
  std::int64_t partner_rows() const { return crowds.runs() > 0 ? partner_rows_ : 0; }

  const std::vector<RunColumn>& columns() const { return columns_; }
  std::int64_t runs_with_value(const RunColumn& column) const { return values_[column.offset].count(); }
  /// The mean of a per-run dataset over the runs that have it; nothing if none has.
  Estimate mean(std::string_view dataset, int entry = 0) const;
  /// The variance of the second half of the measured steps less that of the first.
  Estimate drift() const { return drift_.estimate(); }
  /// Whether the drift is statistically significant, which means that the cell has not settled.
  bool drifts() const;
  /// The standard deviation of σ1 between runs.
  Estimate sigma1_spread() const;

  /// 2P; 0 without any n_K.
  std::int64_t ranks() const { return crowds.runs() > 0 ? 2 * model_.histories() : 0; }

  /// What each recorded run adds to `recorded`.
  enum Recorded { variance, a1, a2, a3, a4, count };
  Jackknife<Recorded::count> recorded;
  RunningMeans attendance, visits, transitions;
  MarketStatistics market;
  RunningMeans relaxation;          ///< σ1 by window
  CrowdStatistics crowds;           ///< from the samples if there are any, and else from the recordings
  LadderStatistics ladder;          ///< likewise
  Jackknife<1> net_crowd_variance;  ///< likewise, and from the samples of the full space
  RunningMeans net_crowd_profile;
  RunningMean best_success_rate, sign_predictability;
  RunningMeans success_histogram, crowd_variance_by_step, a2_over_4_by_step;
  std::vector<double> first_sigma1;  ///< σ1 of the first runs, for the figures
  std::optional<ExampleRun> example;
  Settled settled = Settled::not_requested;  ///< the verdict of --settle, which allows a small drift

 private:
  int offset_of(std::string_view dataset) const;
  void add_crowds(const CrowdAverages& run, double run_variance, double squared_attendance);
  void add_net_crowds(const NetCrowdAverages& run);

  const Model& model_;
  Schedule schedule_;
  std::int64_t partner_rows_;
  std::vector<RunColumn> columns_;
  std::size_t cells_;
  std::int64_t runs_ = 0, sampled_runs_ = 0, runs_with_series_only_ = 0;
  std::vector<RunningMean> values_;  // by offset in a row
  RunningMean drift_;
  Jackknife<2> sigma1_moments_;  // taken about the first run's value, to avoid cancellation
};

}  // namespace mg
