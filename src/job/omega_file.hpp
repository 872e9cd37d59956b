#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "mg/model.hpp"

namespace mg {

/// A table of strategy numbers, with the line that each agent came from.
struct OmegaFile {
  std::string name;
  int columns = 0;
  OmegaTable table;
  std::vector<int> lines;
  std::string heading;  ///< for messages: the last line that was skipped as one

  /// Throws InputError if the first column looks like an index, as pandas and spreadsheets write one.
  void refuse_numbered_rows() const;

  /// Throws InputError, with the line, unless the table suits the model's N, m and s.
  void check_against(const Model& model) const;
};

/// Reads the bytes of a text table. `name` is for messages. Throws InputError.
OmegaFile parse_omega_file(std::string_view bytes, const std::string& name);

}  // namespace mg
