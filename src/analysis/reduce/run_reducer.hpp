// The first half of the analysis, which may run on any thread: from the arrays of one run to its time
// averages. CellStatistics is the second half, and merges the averages in the order of the runs.
#pragma once

#include <optional>

#include "analysis/reduce/crowds.hpp"
#include "analysis/reduce/first_steps.hpp"
#include "analysis/reduce/market_series.hpp"
#include "analysis/reduce/success_rates.hpp"
#include "measure/net_crowds.hpp"

namespace mg {

/// The whole f matrix is kept up to this 2P.
inline constexpr std::int64_t max_ranks_of_full_f = 256;

struct RecordedAverages {
  SeriesAverages series;
  MarketSeries market = {};
  std::vector<double> relaxation = {};       ///< σ1 by window; empty if the run predates that array
  std::optional<CrowdAverages> crowds = {};  ///< nothing without K-ranks, or if the cell has samples
  SuccessRates rates = {};
  FirstSteps first_steps = {};
};

struct SampledAverages {
  double squared_attendance = 0;
  std::optional<CrowdAverages> crowds = {};  ///< in the reduced space
  NetCrowdAverages full_space = {};
};

/// A rough estimate of the time and memory needed to reduce one run.
struct ReductionCost {
  double seconds, result_bytes;
};

/// Reduces the runs of one cell. Its functions throw if the arrays are damaged.
class RunReducer {
 public:
  RunReducer(const Model& model, const Schedule& schedule, std::int64_t partner_rows);

  std::vector<RecordedAverages> reduce(std::span<const PackedRecording> recordings) const;
  /// Reduces some of the runs in a chunk of samples. The cell must satisfy samples_hold_crowds().
  std::vector<SampledAverages> reduce(const SampleChunk& chunk, RunRange runs) const;

  bool samples_hold_crowds() const { return model_.records_k_ranks() || samples_net_crowds(model_); }
  ReductionCost recording_cost() const;
  ReductionCost samples_cost() const;
  const RecordingReader& reader() const { return reader_; }

 private:
  /// The recorded steps whose n_K is read.
  std::int64_t steps_for_crowds() const;
  ReductionCost crowd_cost(std::int64_t steps) const;

  const Model& model_;
  Schedule schedule_;
  std::int64_t f_rows_;
  RecordingReader reader_;
  SampleLayout samples_;
};

}  // namespace mg
