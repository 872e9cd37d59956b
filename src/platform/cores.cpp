#include "platform/cores.hpp"

#include <sched.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdlib>
#include <fstream>

#include "platform/control_groups.hpp"
#include "platform/launcher.hpp"

namespace mg {
namespace {

int affinity_cores() {
  std::array<cpu_set_t, 8> cpus{};  // one set has room for only 1,024
  return sched_getaffinity(0, sizeof cpus, cpus.data()) == 0 ? CPU_COUNT_S(sizeof cpus, cpus.data()) : 1;
}

/// Returns 0 if the group has no quota, in which case the files say "max" or -1.
double quota_cores(const ControlGroup& group) {
  double quota = 0, period = 0;
  if (group.unified) {
    std::ifstream(group.folder / "cpu.max") >> quota >> period;
  } else {
    std::ifstream(group.folder / "cpu.cfs_quota_us") >> quota;
    std::ifstream(group.folder / "cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? std::ceil(quota / period) : 0;
}

/// A task of a step has its own cores, and a batch script has all the job's cores on its node. 0 outside
/// SLURM.
long slurm_cores() {
  const long of_task = environment_number("SLURM_CPUS_PER_TASK"),
             on_node = environment_number("SLURM_CPUS_ON_NODE");
  return on_node <= 0 || (of_task > 0 && std::getenv("SLURM_STEP_ID") != nullptr) ? of_task : on_node;
}

}  // namespace

int available_cores(const std::filesystem::path& root) {
  double cores = affinity_cores();
  const auto limit_to = [&](double most) { cores = most > 0 ? std::min(cores, most) : cores; };
  for (const ControlGroup& group : control_groups("cpu", root)) limit_to(quota_cores(group));
  limit_to(static_cast<double>(slurm_cores()));
  return static_cast<int>(cores);
}

}  // namespace mg
