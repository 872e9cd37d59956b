// Units of memory, for the limits that the engines and the estimates of a run's size share.
#pragma once

namespace mg {

inline constexpr double mebibyte = 1 << 20;

}  // namespace mg
