// Finds the Linux control groups through which SLURM or a container limits this process.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace mg {

struct ControlGroup {
  std::filesystem::path folder;
  bool unified;  ///< true for cgroup v2
};

/// Returns this process's control groups and their ancestors, for a controller such as "memory". A folder may
/// not exist. /proc and /sys are looked for under `root`.
std::vector<ControlGroup> control_groups(const std::string& controller, const std::filesystem::path& root);

}  // namespace mg
