#include "platform/memory_limits.hpp"

#include <pthread.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <limits>

#include "platform/control_groups.hpp"

namespace mg {
namespace {

namespace fs = std::filesystem;

constexpr double no_limit = std::numeric_limits<double>::infinity();
/// What glibc gives a thread under `ulimit -s unlimited`, as on most clusters.
constexpr int thread_stack_bytes = 2 << 20;

double limit_in(const fs::path& file) {
  double bytes = 0;
  return std::ifstream(file) >> bytes ? bytes : no_limit;  // the file may say "max"
}

double soft_limit(decltype(RLIMIT_AS) resource) {
  rlimit limit{};
  const bool is_limited = getrlimit(resource, &limit) == 0 && limit.rlim_cur != RLIM_INFINITY;
  return is_limited ? static_cast<double>(limit.rlim_cur) : no_limit;
}

/// `ulimit` counts what is mapped, touched or not: all of every library, and each thread's whole stack.
double process_bytes_left(double page_bytes) {
  constexpr double threads_to_come = 4, buffers = 8 << 20;
  double mapped = 0, data = 0, other = 0;
  std::ifstream("/proc/self/statm") >> mapped >> other >> other >> other >> other >> data;
  const double left =
      std::min(soft_limit(RLIMIT_AS) - mapped * page_bytes, soft_limit(RLIMIT_DATA) - data * page_bytes);
  return std::max(0.0, left - threads_to_come * thread_stack_bytes - buffers);
}

}  // namespace

double control_group_bytes(const fs::path& root) {
  double bytes = no_limit;
  for (const ControlGroup& group : control_groups("memory", root))
    bytes =
        std::min(bytes, limit_in(group.folder / (group.unified ? "memory.max" : "memory.limit_in_bytes")));
  return bytes;
}

void limit_thread_stack_size() {
  pthread_attr_t attributes;
  pthread_attr_init(&attributes);
  pthread_attr_setstacksize(&attributes, thread_stack_bytes);
  pthread_setattr_default_np(&attributes);
  pthread_attr_destroy(&attributes);
}

MemoryLimits memory_limits() {
  const auto page_bytes = static_cast<double>(sysconf(_SC_PAGESIZE));
  return {std::min(static_cast<double>(sysconf(_SC_PHYS_PAGES)) * page_bytes, control_group_bytes()),
          process_bytes_left(page_bytes)};
}

}  // namespace mg
