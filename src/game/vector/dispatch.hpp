#pragma once

#include <string_view>

#include "game/engine.hpp"

namespace mg {

/// Throws InputError if this CPU has no such instruction set.
EngineFactory vector_engine_for(std::string_view simd);

}  // namespace mg
