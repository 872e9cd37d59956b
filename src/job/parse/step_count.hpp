// The values of --transient, --steps and --settle-cap, which may depend on the cell.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "mg/model.hpp"

namespace mg {

/// A number of steps that may grow with the number of histories P, as in 10000+200P.
struct StepCount {
  std::int64_t fixed = 0, per_history = 0;

  /// The steps in this cell. A count above limits::steps gives limits::steps + 1, so it never overflows.
  std::int64_t in(const Model& cell) const;
  std::string text() const;
};

/// Reads 10000, 200P or 10000+200P. Throws InputError; the caller adds the place.
StepCount parse_step_count(std::string_view text, std::int64_t lowest);

}  // namespace mg
