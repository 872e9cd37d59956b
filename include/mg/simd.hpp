/// \file
/// The instruction sets that the engines can use.
#pragma once

#include <string>
#include <vector>

namespace mg {

/// Returns the names of the instruction sets that the vector engines can use on this CPU, fastest first.
std::vector<std::string> available_simd();

}  // namespace mg
