// The rows of the three tables. The CSV files, analysis.h5 and the printed table all come from them.
#pragma once

#include <string_view>
#include <vector>

#include "analysis/cell_statistics.hpp"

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

/// The rows of a cell's ranks; none without a recorded n_K.
class RankTable {
 public:
  explicit RankTable(const CellStatistics& cell);

  std::int64_t size() const { return static_cast<std::int64_t>(cell_.n_k.size()); }
  Row operator[](std::int64_t index) const;

 private:
  const CellStatistics& cell_;
  std::vector<int> granular_;
};

Row partner_row(const CellStatistics& cell, std::int64_t rank, std::int64_t partner_rank);

}  // namespace mg
