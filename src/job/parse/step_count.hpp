#pragma once

#include <cstdint>
#include <string>
#include <string_view>

#include "mg/model.hpp"

namespace mg {

/// A number of steps that may grow with the number of histories P, as in 10000+200P.
struct StepCount {
  std::int64_t fixed = 0, per_history = 0;

  /// Past limits::steps it gives one more than that, and never overflows.
  std::int64_t in(const Model& cell) const;
  std::string text() const;
};

/// Reads 10000, 200P or 10000+200P. Throws InputError; the caller adds the place.
StepCount parse_step_count(std::string_view text, std::int64_t lowest);

}  // namespace mg
