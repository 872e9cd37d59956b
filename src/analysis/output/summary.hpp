// Formats the table that mg_analyze prints.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "analysis/output/volatility_table.hpp"

namespace mg {

/// The part of a cell's statistics that is kept until all cells have been read.
struct CellSummary {
  std::string name;
  Model model;
  Schedule schedule;
  std::vector<Estimate> volatility;  ///< in the order of VolatilityTable::fields()
};

/// Sets the field `at_minimum`, which depends on the other cells of each curve in m.
void mark_minima(std::span<CellSummary> cells, const VolatilityTable& table);

/// The volatility table for a terminal: one curve in m after another.
std::string summary_table(std::span<const CellSummary> cells, const VolatilityTable& table);

/// "11.50(13)": the error in units of the last digits.
std::string estimate_text(Estimate estimate);

}  // namespace mg
