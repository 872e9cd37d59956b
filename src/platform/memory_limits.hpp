// How much memory the system lets a process have.
#pragma once

#include <filesystem>

namespace mg {

struct MemoryLimits {
  double machine = 0;  ///< for all ranks on it: physical memory, or less where a control group says so
  double process =
      0;  ///< what `ulimit -v` and `ulimit -d` still leave to this process's runs; may be infinite
};

/// Each thread would otherwise reserve all of `ulimit -s`, which counts against the other limits.
void limit_thread_stack_size();

/// It leaves room for a few threads with small stacks.
MemoryLimits memory_limits();

/// The lowest limit of this process's control groups (as of SLURM or a container) and of those above them.
/// Infinite if there is none. /proc and /sys are looked for under `root`.
double control_group_bytes(const std::filesystem::path& root = "/");

}  // namespace mg
