// The limits on memory and cores that control groups set.
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <functional>
#include <map>
#include <string>

#include "platform/cores.hpp"
#include "platform/memory_limits.hpp"
#include "unit/support.hpp"

namespace mg::test {
namespace {

/// The limit that is found on a system with these files.
double group_limit(
    const std::map<std::string, std::string>& files,
    const std::function<double(const std::filesystem::path&)>& limit_under = control_group_bytes) {
  const std::filesystem::path root = testing::TempDir() + "mg_groups_" + std::to_string(getpid());
  for (const auto& [name, text] : files) {
    std::filesystem::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text << '\n';
  }
  const double limit = limit_under(root);
  std::filesystem::remove_all(root);
  return limit;
}

TEST(ControlGroups, TakeTheLowestLimitOnAPathWithColons) {
  EXPECT_EQ(group_limit({{"proc/self/cgroup", "0::/pods/cri:containerd:7/task"},
                         {"sys/fs/cgroup/pods/memory.max", "900"},
                         {"sys/fs/cgroup/pods/cri:containerd:7/memory.max", "500"},
                         {"sys/fs/cgroup/pods/cri:containerd:7/task/memory.max", "max"}}),
            500);
}

TEST(ControlGroups, LimitTheCoresAsSlurmDoes) {
  for (const char* variable : {"SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE", "SLURM_STEP_ID"})
    unsetenv(variable);
  const double all = group_limit({}, available_cores);
  const auto with_quota = [](const std::string& quota) {
    return group_limit({{"proc/self/cgroup", "0::/a/b"}, {"sys/fs/cgroup/a/cpu.max", quota}},
                       available_cores);
  };
  EXPECT_EQ(with_quota("50000 100000"), 1);
  EXPECT_EQ(with_quota("150000 100000"), std::min(all, 2.0));
  EXPECT_EQ(with_quota("max 100000"), all);
  EXPECT_EQ(group_limit({{"proc/self/cgroup", "3:cpu,cpuacct:/"},
                         {"sys/fs/cgroup/cpu/cpu.cfs_quota_us", "1000"},
                         {"sys/fs/cgroup/cpu/cpu.cfs_period_us", "1000"}},
                        available_cores),
            1);
  setenv("SLURM_CPUS_PER_TASK", "1", 1);
  setenv("SLURM_CPUS_ON_NODE", "100000", 1);
  EXPECT_EQ(group_limit({}, available_cores), all);  // a batch script
  setenv("SLURM_STEP_ID", "0", 1);
  EXPECT_EQ(group_limit({}, available_cores), 1);
  for (const char* variable : {"SLURM_CPUS_PER_TASK", "SLURM_CPUS_ON_NODE", "SLURM_STEP_ID"})
    unsetenv(variable);
}

TEST(ControlGroups, FindMemoryJoinedWithOtherControllers) {
  EXPECT_EQ(
      group_limit({{"proc/self/cgroup", "5:pids:/other\n4:cpu,memory:/slurm/job_7\n0::/"},
                   {"proc/self/mountinfo", "3 2 0:3 / /cg/both rw shared:9 - cgroup none rw,cpu,memory"},
                   {"cg/both/other/memory.limit_in_bytes", "100"},
                   {"cg/both/slurm/job_7/memory.limit_in_bytes", "700"}}),
      700);
}

TEST(ControlGroups, FollowAMountOfPartOfTheHierarchy) {
  EXPECT_EQ(group_limit({{"proc/self/cgroup", "4:memory:/docker/7/job"},
                         {"proc/self/mountinfo", "3 2 0:3 /docker/7 /cg rw - cgroup cgroup rw,memory"},
                         {"cg/job/memory.limit_in_bytes", "300"}}),
            300);
  EXPECT_EQ(group_limit({{"proc/self/cgroup", "0::/"}}), INFINITY);
}

}  // namespace
}  // namespace mg::test
