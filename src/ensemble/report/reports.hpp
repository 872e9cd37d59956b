// The reports that --status and --dry-run print, and the estimates behind them.
#pragma once

#include <string>

#include "job/job.hpp"
#include "store/archive.hpp"
#include "store/checkpoint/run_checkpoints.hpp"

namespace mg {

std::string status_report(const Archive& archive);

/// Formats "3 runs checkpointed (40% played)" into `pattern`. Returns nothing if there are no checkpoints.
std::string checkpoint_text(const RunCheckpoints& states, std::string_view pattern);

/// One line, or nothing if no cell needs the plain engine.
std::string plain_engine_note(const Job& job);

/// `earlier` is what the output already holds, or null. It is extended to the job, in memory.
std::string dry_run_report(const Job& job, Archive* earlier);

// Estimates of the results file's size, and of the time to merge it.
double file_bytes(const Plan& plan);
double merge_seconds(const Plan& plan, const Archive* earlier, double bytes);
double merge_seconds(const Archive& archive);

}  // namespace mg
