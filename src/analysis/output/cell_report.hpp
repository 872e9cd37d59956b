// What the tables and warnings over all cells need to know of one. It is small, and can be sent between
// ranks.
#pragma once

#include <vector>

#include "analysis/output/diagnostics.hpp"
#include "analysis/output/volatility_table.hpp"
#include "mg/snapshot.hpp"

namespace mg {

struct CellReport {
  std::vector<Estimate> volatility;  ///< in the order of VolatilityTable::fields()
  CellFindings findings;

  void snapshot(Snapshot& state) { state(volatility, findings); }
};

inline CellReport report_of(const CellStatistics& cell, const VolatilityTable& table) {
  CellReport report{{}, inspect(cell)};
  for (const Field& field : table.row(cell)) report.volatility.push_back(field.estimate);
  return report;
}

}  // namespace mg
