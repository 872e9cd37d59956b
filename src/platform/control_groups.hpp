#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace mg {

struct ControlGroup {
  std::filesystem::path folder;
  bool unified;  ///< of version 2
};

/// This process's control groups (as of SLURM or a container) and those above them, for a controller such as
/// "memory". A folder may not exist. /proc and /sys are looked for under `root`.
std::vector<ControlGroup> control_groups(const std::string& controller, const std::filesystem::path& root);

}  // namespace mg
