// How much memory the system lets a process have.
#pragma once

#include <filesystem>

namespace mg {

struct MemoryLimits {
  double machine = 0;  ///< shared by all ranks: physical memory, or a control group's limit
  double process = 0;  ///< what is left under `ulimit -v` and `-d`; may be infinite
};

/// Each thread would otherwise reserve all of `ulimit -s`, which counts against the other limits.
void limit_thread_stack_size();

/// The result leaves room for a few more threads with small stacks.
MemoryLimits memory_limits();

/// The lowest memory limit of this process's control groups and their ancestors, or infinity if there is
/// none. /proc and /sys are looked for under `root`.
double control_group_bytes(const std::filesystem::path& root = "/");

}  // namespace mg
