// Drives the analysis: reads the runs of each cell, reduces them on a thread pool and merges the results.
#pragma once

#include "analysis/pooled_runs.hpp"
#include "analysis/statistics/cell_statistics.hpp"
#include "base/progress_bar.hpp"

namespace mg {

struct ReductionOptions {
  std::int64_t partner_rows = 1;
  int threads = 1;
  ProgressBar::Style progress = ProgressBar::Style::none;
  /// Whether this process reduces a cell. The others are skipped, and count as done in the progress bar.
  std::function<bool(std::size_t cell)> is_selected = [](std::size_t) { return true; };
};

using CellVisitor = std::function<void(std::size_t index, const CellStatistics&)>;

/// Computes the statistics of each selected cell that has runs, and visits the cells in order. The calling
/// thread does all the reading and all the visits, because HDF5 is not thread-safe.
void reduce_cells(const PooledRuns& pool, const ReductionOptions& options, const CellVisitor& visit);

}  // namespace mg
