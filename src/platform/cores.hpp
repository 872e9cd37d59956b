#pragma once

#include <filesystem>

namespace mg {

/// The cores that this process is given: the fewest that its affinity, its control groups and SLURM allow.
/// /proc and /sys are looked for under `root`.
int available_cores(const std::filesystem::path& root = "/");

}  // namespace mg
