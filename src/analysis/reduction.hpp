#pragma once

#include "analysis/pooled_runs.hpp"
#include "analysis/statistics/cell_statistics.hpp"
#include "base/progress_bar.hpp"

namespace mg {

struct ReductionOptions {
  std::int64_t partner_rows = 1;
  int threads = 1;
  ProgressBar::Style progress = ProgressBar::Style::none;
};

using CellVisitor = std::function<void(std::size_t index, const CellStatistics&)>;

/// Reduces each cell that has runs, and visits it in its turn. The caller's thread does all the reading and
/// all the visits, since HDF5 is not safe in several. The others meanwhile go on to the next cells.
void reduce_cells(const Pool& pool, const ReductionOptions& options, const CellVisitor& visit);

}  // namespace mg
