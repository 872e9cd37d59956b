// The first half of the analysis: from the arrays of one run to its time averages. It may run on any thread.
// CellStatistics is the second half, and merges them in the order of the runs.
#pragma once

#include <optional>

#include "analysis/reduce/success_rates.hpp"
#include "analysis/reduce/crowds.hpp"
#include "analysis/reduce/first_steps.hpp"
#include "analysis/reduce/market_series.hpp"

namespace mg {

/// The whole f matrix is kept up to this 2P.
inline constexpr std::int64_t most_drawn_ranks = 256;

struct RecordedAverages {
  SeriesAverages series;
  MarketSeries market = {};
  std::vector<double> relaxation = {};       ///< σ1 by window; empty if the run is older than that array
  std::optional<CrowdAverages> crowds = {};  ///< nothing without K-ranks, or if the cell has samples
  AgentRates rates = {};
  FirstSteps first_steps = {};
};

struct SampledAverages {
  double squared_attendance = 0;
  CrowdAverages crowds = {};
};

/// What reducing one run takes, very roughly.
struct ReductionCost {
  double seconds, result_bytes;
};

/// Of one cell. Its functions throw if the arrays are damaged.
class RunReducer {
 public:
  RunReducer(const Model& model, const Schedule& schedule, std::int64_t partner_rows);

  std::vector<RecordedAverages> reduce(std::span<const PackedRecording> recordings) const;
  /// Some runs of a piece. The cell must have K-ranks.
  std::vector<SampledAverages> reduce(const SampleChunk& piece, RunRange runs) const;

  ReductionCost recording_cost() const;
  ReductionCost samples_cost() const;
  const Unpacker& unpacker() const { return unpacker_; }

 private:
  /// The recorded steps whose n_K is read.
  std::int64_t steps_for_crowds() const;
  ReductionCost crowd_cost(std::int64_t steps) const;

  const Model& model_;
  Schedule schedule_;
  std::int64_t f_rows_;
  Unpacker unpacker_;
  SampleLayout samples_;
};

}  // namespace mg
