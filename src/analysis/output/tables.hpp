// Defines the rows of the three tables, for the CSV files, analysis.h5 and the printed table alike.
#pragma once

#include <functional>
#include <string_view>
#include <vector>

#include "analysis/statistics/cell_statistics.hpp"

namespace mg {

/// One column of a row; two, x and x_err, if it is measured.
struct Field {
  enum Kind { count, exact, measured };

  std::string_view name;
  Kind kind;
  Estimate estimate;
  std::string_view description;
};

/// Every row of a table has the same fields, whatever the cell.
using Row = std::vector<Field>;

Row volatility_row(const CellStatistics& cell);
/// The names, kinds and descriptions of the fields of volatility_row().
const Row& volatility_fields();

/// The fields that follow the further observables in the volatility table. Releases before them ended the
/// table with the observables, whose columns must not move. The last is `at_minimum`, for mark_minima() to
/// set.
Row trailing_volatility_row(const CellStatistics& cell);

/// A quantity for each of a cell's ranks, which count from 0. At high m nearly all ranks are alike.
struct RankColumn {
  Field fill;
  std::function<Estimate(std::int64_t rank)> at;
  /// False only if all ranks from `first` up to `end` have the estimate of `fill`.
  std::function<bool(std::int64_t first, std::int64_t end)> differs_from_fill;
};

std::vector<RankColumn> rank_columns(const CellStatistics& cell);

Row partner_row(const CellStatistics& cell, std::int64_t rank, std::int64_t partner_rank);

}  // namespace mg
