// Checks that a game gives the same bits whether or not a run is restarted from checkpoints.
#pragma once

#include <cstdint>
#include <string>

#include "mg/error.hpp"
#include "mg/model.hpp"

namespace mg {

/// Thrown when the two runs differ. Its message names the first difference and the likely cause.
struct SelfCheckFailure : InputError {
  using InputError::InputError;
};

/// Plays one run whole, and once more with restarts in its transient and in its measured steps. If the whole
/// run takes longer than `max_seconds`, a shorter one is checked in its place. Throws SelfCheckFailure, or
/// whatever the game throws.
void check_restarts(const Model& model, const Schedule& schedule, std::uint64_t seed, const std::string& simd,
                    double max_seconds);

}  // namespace mg
