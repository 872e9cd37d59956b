#pragma once

#include <optional>
#include <string>
#include <string_view>

#include "base/program.hpp"
#include "job/tables/number_table.hpp"
#include "mg/model.hpp"

namespace mg {

/// A table of strategy numbers, with a row for each agent.
struct OmegaFile : NumberTable {
  /// Throws InputError if the first column looks like an index, as pandas and spreadsheets write one.
  void refuse_numbered_rows() const;

  /// Throws InputError, with the line, unless the table suits the model's N, m and s.
  void check_against(const Model& model) const;
};

/// Reads the bytes of a text table. An index of numbers is still in it. `name` is for messages.
/// Throws InputError.
OmegaFile parse_omega_file(std::string_view bytes, const std::string& name);

/// What the other options say of the table.
struct OmegaShape {
  int agents = 0;
  int memory = 0;
  std::optional<int> strategies;  ///< if the user gave it
};

/// Removes index columns, and a header of column numbers. Warns of every guess. Throws InputError.
void remove_labels(OmegaFile& file, const OmegaShape& shape, Warnings& warnings);

}  // namespace mg
