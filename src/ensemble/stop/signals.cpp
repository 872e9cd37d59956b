#include "ensemble/stop/signals.hpp"

#include <sys/resource.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <csignal>

namespace mg {
namespace {

struct StopSignal {
  int number;
  const char* name;
};

constexpr std::array<StopSignal, 6> stop_signals = {{{SIGUSR1, "SIGUSR1"},
                                                     {SIGUSR2, "SIGUSR2"},
                                                     {SIGTERM, "SIGTERM"},
                                                     {SIGINT, "SIGINT"},
                                                     {SIGHUP, "SIGHUP"},
                                                     {SIGXCPU, "SIGXCPU"}}};

std::atomic<const char*> caught = nullptr;
static_assert(std::atomic<const char*>::is_always_lock_free, "a signal handler may take no lock");

/// SIGXCPU comes at the soft limit and SIGKILL at the hard one, and `ulimit -t` makes the two equal.
void lower_soft_cpu_limit() {
  rlimit limit{};
  if (getrlimit(RLIMIT_CPU, &limit) != 0 || limit.rlim_max == RLIM_INFINITY || limit.rlim_max < 2) return;
  limit.rlim_cur = std::min(limit.rlim_cur, limit.rlim_max - std::clamp<rlim_t>(limit.rlim_max / 10, 1, 10));
  setrlimit(RLIMIT_CPU, &limit);
}

}  // namespace

void catch_stop_signals() {
  struct sigaction action {};
  action.sa_handler = [](int number) {
    caught = std::ranges::find(stop_signals, number, &StopSignal::number)->name;
  };
  action.sa_flags = SA_RESTART;
  for (const StopSignal& signal : stop_signals) {
    struct sigaction before {};
    sigaction(signal.number, nullptr, &before);
    const bool under_nohup = signal.number == SIGHUP && before.sa_handler == SIG_IGN;
    if (!under_nohup) sigaction(signal.number, &action, nullptr);
  }
  lower_soft_cpu_limit();
}

const char* stop_signal() { return caught.load(std::memory_order_relaxed); }

}  // namespace mg
