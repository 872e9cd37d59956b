#pragma once

#include <string>

#include "ensemble/world.hpp"

namespace mg {

/// Plays what rank 0 deals until it says stop. A fault in playing goes to rank 0, which reports it.
void work(const World& world, const std::string& briefing);

}  // namespace mg
