// Selects the vector engines that were compiled for a given instruction set.
#pragma once

#include <string_view>

#include "engines/catalog.hpp"

namespace mg {

/// Returns the factory of each kind of engine, for one instruction set.
using VectorEngines = EngineFactory (*)(EngineKind);

/// Throws InputError if this CPU has no such instruction set.
VectorEngines vector_engines_for(std::string_view simd);

}  // namespace mg
