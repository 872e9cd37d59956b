// Recognises ranks that run separate analyses, each with its rank's number in the name of its output.
#pragma once

#include <filesystem>

#include "platform/launcher.hpp"

namespace mg::parallel {

/// Whether the ranks should start MPI and share one analysis. A script in a task farm may call mg_analyze any
/// number of times on each rank, whereas MPI can start only once, and only on all.
bool should_connect(const std::filesystem::path& output, LaunchedCopy copy);

/// For ranks that are not connected: whether this one has nothing to do. If so for the others, rank 0 warns.
bool is_redundant(const std::filesystem::path& output, LaunchedCopy copy);

}  // namespace mg::parallel
