/// \file
/// Constants that the game, its measurements and its files have in common.
#pragma once

#include <limits>

namespace mg {

/// The value of a quantity that a game does not have, and of a parameter that is not set. It is a NaN.
inline constexpr double not_applicable = std::numeric_limits<double>::quiet_NaN();

/// The number of bins in the evolutionary game's histogram of p.
inline constexpr int p_histogram_bins = 20;

}  // namespace mg
