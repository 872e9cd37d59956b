// What a job needs of memory, and how it makes do with less. None of this has any effect on results.
// `simd` is as in PlayOptions.
#pragma once

#include <string>

#include "job/plan.hpp"
#include "platform/memory_limits.hpp"

namespace mg {

/// The most that one rank takes for any cell of the plan, where memory is ample.
double bytes_per_rank(const Plan& plan, std::string_view simd);
/// The same, if it plays one run at a time.
double min_bytes_per_rank(const Plan& plan, std::string_view simd);

/// As many runs as play fastest together, or as fit in these bytes, but at least one.
int fitting_bundle_size(const Model& cell, const Schedule& schedule, bool recorded, double bytes_for_runs,
                        std::string_view simd = "auto");

/// How the ranks on one machine share its memory.
struct MemoryShare {
  int active_ranks = 1;       ///< all of them, unless there is no room for a run on each
  double bytes_for_runs = 0;  ///< of each player
};

/// Throws InputError if there is no room for even one run on the machine.
MemoryShare share_memory(const Plan& plan, int ranks_on_machine, const MemoryLimits& limits = memory_limits(),
                         std::string_view simd = "auto");

std::string bytes_text(double bytes);

}  // namespace mg
