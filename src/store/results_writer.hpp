// Writes results.h5: the stub at the start of a job, and the complete file in the merge.
#pragma once

#include "store/archive.hpp"

namespace mg {

/// Writes a file that describes the job but has no runs, with complete = 0.
void write_stub(const std::filesystem::path& path, const Manifest& manifest);

/// Writes all the runs of the archive's job, and what the user has added to the `earlier` file, if any.
/// `check_stop` is called often, and may throw.
void write_results(const std::filesystem::path& path, Archive& archive, const ResultsReader* earlier,
                   const std::function<void()>& check_stop);

}  // namespace mg
