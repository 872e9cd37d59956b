// Follows Eq. 13 step by step from the start of a run, to show how crowds form.
#pragma once

#include <vector>

#include "analysis/reduce/recording_reader.hpp"

namespace mg {

/// Both sides of Eq. 13 at each of a run's first steps.
struct FirstSteps {
  std::vector<double> crowd_variance;  ///< ¼ Σ (n_K - n_{2P+1-K})²
  std::vector<double> a2_over_4;
};

/// The number of steps to keep: 0 unless the cell has K-ranks and is recorded from step 0.
std::int64_t first_steps_count(const Model& model, const Schedule& schedule);

/// Takes as many steps as `crowd_variance` has.
FirstSteps first_steps_of(std::span<const double> crowd_variance, std::span<const std::int32_t> attendance);

}  // namespace mg
