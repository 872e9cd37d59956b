// Estimates the memory that a job needs, and limits the bundles and the active ranks where there is less.
// None of this affects the results. `simd` is as in PlayOptions.
#pragma once

#include <string>

#include "job/plan.hpp"
#include "platform/memory_limits.hpp"

namespace mg {

/// The most bytes that one rank takes for any cell of the plan, if memory is ample.
double bytes_per_rank(const Plan& plan, std::string_view simd);
/// The same, if it plays one run at a time.
double min_bytes_per_rank(const Plan& plan, std::string_view simd);

/// The number of runs that play fastest together, reduced to fit in these bytes. It is at least one.
int fitting_bundle_size(const Model& cell, const Schedule& schedule, bool recorded, double bytes_for_runs,
                        std::string_view simd = "auto");

/// How the ranks on one machine share its memory.
struct MemoryShare {
  int active_ranks = 1;       ///< All ranks, unless there is no room for a run on each.
  double bytes_for_runs = 0;  ///< For each active rank.
};

/// Throws InputError if there is no room for even one run on the machine.
MemoryShare share_memory(const Plan& plan, int ranks_on_machine, const MemoryLimits& limits = memory_limits(),
                         std::string_view simd = "auto");

/// Such as "1.5 GiB".
std::string bytes_text(double bytes);

}  // namespace mg
