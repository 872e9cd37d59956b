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

  /// Throws InputError, with the line, unless the table suits the model's N, m and s.
  void check_against(const Model& model) const;
};

/// Reads the bytes of a text table. `name` is for messages. Throws InputError.
OmegaFile parse_omega_file(std::string_view bytes, const std::string& name);

}  // namespace mg
