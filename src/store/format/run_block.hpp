// The results of consecutive runs of one cell, and their encoding as a record.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "base/run_set.hpp"
#include "job/plan.hpp"
#include "store/format/packed_samples.hpp"

namespace mg {

/// One run's recording: the tiles of each of recorded_arrays().
using PackedRecording = std::vector<Tiles>;

/// Returns no tiles if the run predates that array.
const Tiles& tiles_of(const PackedRecording& recording, std::size_t array);

/// The results of consecutive runs of one cell, as they are sent, saved and read.
struct RunBlock {
  RunRange runs;
  std::vector<double> values = {};               ///< a row for each run; see run_columns()
  std::vector<PackedRecording> recordings = {};  ///< of the first runs
  PackedSamples samples = {};

  /// Adds run number runs.end.
  void append(const Model& model, const Schedule& schedule, const RunResult& result);
  /// Returns one column, run after run.
  std::vector<double> column(const RunColumn& which) const;
  /// Sets one column. `values` must already have its full size.
  void set_column(const RunColumn& which, std::span<const double> by_run);
  /// Drops the runs outside `kept`.
  void keep(RunRange kept);
  std::size_t bytes() const;
};

/// A hash of everything that decides a run's data except its number. Runs past --sample-runs have a schedule
/// without samples, and therefore an id of their own.
std::uint64_t cell_id(const Plan& plan, const Model& cell, const Schedule& schedule);
inline std::uint64_t cell_id(const Plan& plan, const Model& cell) {
  return cell_id(plan, cell, plan.schedule_of(cell));
}

/// `columns` are those of the block's rows.
std::string encode_block(std::uint64_t cell, std::span<const RunColumn> columns, const RunBlock& block);
/// Columns that the record lacks are filled with NaN. Its checksum must have been verified.
RunBlock decode_block(std::string_view record, std::span<const RunColumn> columns);

}  // namespace mg
