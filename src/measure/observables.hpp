// The list of observables that apply to a model, and the columns that they fill in a run's row of results.
#pragma once

#include <vector>

#include "mg/observer.hpp"

namespace mg {

/// Where each observable puts its values in a row.
struct RowLayout {
  struct Part {
    Observable observable;
    int offset, width;
  };

  /// Throws InputError if a user's game declares an invalid column.
  explicit RowLayout(const Model& model);

  /// The names and widths of a part's columns, such as "a:1 b:20". This identifies it in a checkpoint.
  std::string name_of(const Part& part) const;

  std::vector<Part> parts;
  std::vector<RunColumn> columns;
  int width = 0;
};

}  // namespace mg
