// Assembles the volatility table from the built-in fields and any further observables.
#pragma once

#include <deque>
#include <optional>
#include <span>
#include <string>

#include "analysis/output/tables.hpp"
#include "model/parameters.hpp"

namespace mg {

/// The volatility table of some cells: the fields of volatility_row(), the mean of each further observable
/// that any of the cells has, and the fields of trailing_volatility_row().
class VolatilityTable {
 public:
  /// `parameter_columns` lists the parameters that get a column.
  VolatilityTable(std::span<const Model> cells, std::vector<const Parameter*> parameter_columns);

  const Row& fields() const { return fields_; }
  bool is_observable(std::size_t field) const {
    return field >= first_observable_ && field < first_observable_ + observables_.size();
  }
  /// The index of a built-in field, unless it does not apply to the game.
  std::optional<std::size_t> built_in_index(std::string_view name) const;
  /// The per-run column of which a further field is the mean.
  const std::string& column_of(std::size_t field) const { return observables_[field - first_observable_]; }
  Row row(const CellStatistics& cell) const;

  const std::vector<const Parameter*>& parameter_columns() const { return parameter_columns_; }

 private:
  std::vector<const Parameter*> parameter_columns_;
  Row fields_;
  std::size_t first_observable_;
  std::vector<std::string> observables_;
  std::deque<std::string> texts_;  // owns the strings that the fields refer to
};

/// Appends "_own" to a name from a user-defined game until no field has it.
std::string unique_column_name(const Row& fields, std::string_view name);

}  // namespace mg
