// How many cores this process may use.
#pragma once

#include <filesystem>

namespace mg {

/// The fewest cores that the affinity mask, the control groups and SLURM allow. /proc and /sys are looked for
/// under `root`.
int available_cores(const std::filesystem::path& root = "/");

}  // namespace mg
