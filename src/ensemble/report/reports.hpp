// What --status and --dry-run print.
#pragma once

#include <string>

#include "job/job.hpp"
#include "store/archive.hpp"
#include "store/checkpoint/run_checkpoints.hpp"

namespace mg {

std::string status_report(const Archive& archive);

/// "3 in mid-play (40% played)", put in `pattern`; nothing if there are none.
std::string checkpoint_text(const RunCheckpoints& states, std::string_view pattern);

/// One line, or nothing if no cell needs the plain engine.
std::string plain_engine_note(const Job& job);

/// `earlier` is what the output already holds, or null. It is extended to the job, in memory.
std::string dry_run_report(const Job& job, Archive* earlier);

// Estimates.
double file_bytes(const Plan& plan);
double merge_seconds(const Archive& archive);

}  // namespace mg
