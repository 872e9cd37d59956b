#pragma once

#include <deque>
#include <span>
#include <string>

#include "analysis/output/tables.hpp"
#include "model/parameters.hpp"

namespace mg {

/// The volatility table of some cells: the fields of volatility_row(), and then the mean of each further
/// observable that any of them has.
class VolatilityTable {
 public:
  /// `shown` are the parameters that get a column.
  VolatilityTable(std::span<const Model> cells, std::vector<const Parameter*> shown);

  const Row& fields() const { return fields_; }
  bool is_observable(std::size_t field) const { return field >= fields_.size() - observables_.size(); }
  Row row(const CellStatistics& cell) const;

  const std::vector<const Parameter*>& shown() const { return shown_; }

 private:
  std::vector<const Parameter*> shown_;
  Row fields_;
  std::vector<std::string> observables_;
  std::deque<std::string> texts_;  // that the fields refer to
};

/// An own game may use a name that a table has already. It then gets "_own" after it.
std::string name_beside(const Row& fields, std::string_view name);

}  // namespace mg
