// Reads the Ω table of --omega, which has a row of strategy numbers for each agent. docs/reference/input.md
// states the rules.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "base/program.hpp"
#include "job/tables/number_table.hpp"
#include "mg/model.hpp"

namespace mg {

struct OmegaFile : NumberTable {
  /// Whether a header or a declared format has said that every column of the table holds strategies.
  bool has_only_strategies = false;
  std::vector<std::string> ignored_columns = {};  ///< The header's other columns, apart from an index.

  /// Throws InputError if the first column looks like an index, as pandas and spreadsheets write one.
  void refuse_numbered_rows() const;

  /// Throws InputError, with the line, unless the table suits the model's N, m and s.
  void check_against(const Model& model) const;

  /// The agents, the strategies and the lines that were skipped.
  std::string summary() const;
};

/// Reads the bytes of a table. Unless a header names the strategies, a column that holds an index is still in
/// it. `name` is for messages. Throws InputError.
OmegaFile parse_omega_file(std::string_view bytes, const std::string& name);

/// What the other options say of the table.
struct OmegaShape {
  int agents = 0;
  int memory = 0;
  std::optional<int> strategies;  ///< Set if the user gave -s.
};

/// Removes index columns, and a first row of column numbers or of counts. Warns of every guess. Throws
/// InputError.
void remove_labels(OmegaFile& file, const OmegaShape& shape, Warnings& warnings);

}  // namespace mg
