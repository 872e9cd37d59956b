#pragma once

#include <string>

#include "job/plan.hpp"

namespace mg {

/// The most that one rank needs for any cell of the plan.
double bytes_per_rank(const Plan& plan);

/// Throws InputError if that is more than this machine has for each of the ranks on it.
void require_memory(const Plan& plan, int ranks_on_machine);

std::string bytes_text(double bytes);

}  // namespace mg
