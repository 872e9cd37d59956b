// The variance of the attendance, from exact integer sums.
#pragma once

#include "mg/results.hpp"

namespace mg {

/// ⟨A²⟩ - ⟨A⟩², or NaN if there are no steps.
inline double variance_of(const StepSums& sums) {
  if (sums.steps == 0) return not_applicable;
  const auto count = static_cast<double>(sums.steps);
  const StepSums::Wide sum = sums.attendance;
  return static_cast<double>(sums.squares * sums.steps - sum * sum) / (count * count);
}

}  // namespace mg
