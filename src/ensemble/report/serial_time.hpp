// Estimates the part of a job that more ranks do not shorten, and from that how many ranks are worth using.
#pragma once

#include <string>

#include "ensemble/schedule/work_requests.hpp"

namespace mg {

/// The lines of --dry-run about the serial time and the useful number of ranks, with the advice to set
/// --sample-runs if that would help. `stored` is the job that the output already holds, or null.
std::string serial_time_report(const Plan& plan, const SavedRuns& saved_runs, const WorkEstimate& work,
                               const Plan* stored, std::string_view simd);

}  // namespace mg
