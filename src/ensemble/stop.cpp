#include "ensemble/stop.hpp"

#include <atomic>
#include <cmath>
#include <csignal>
#include <limits>

#include "ensemble/launcher.hpp"
#include "job/console.hpp"

namespace mg {
namespace {

std::atomic<int> caught = 0;
static_assert(std::atomic<int>::is_always_lock_free, "a signal handler may take no lock");

}  // namespace

void catch_stop_signals() {
  struct sigaction action {};
  action.sa_handler = [](int signal) { caught = signal; };
  action.sa_flags = SA_RESTART;
  for (const int signal : {SIGUSR1, SIGTERM, SIGINT}) sigaction(signal, &action, nullptr);
  for (const int signal : {SIGPIPE, SIGXFSZ}) std::signal(signal, SIG_IGN);
}

const char* stop_signal() {
  const int signal = caught.load(std::memory_order_relaxed);
  return signal == 0 ? nullptr : signal == SIGUSR1 ? "SIGUSR1" : signal == SIGTERM ? "SIGTERM" : "SIGINT";
}

Deadline::Deadline(Stopwatch start, std::optional<double> given)
    : start_(start), seconds_(given.value_or(std::numeric_limits<double>::infinity())) {
  if (given || !is_slurm_job()) return;
  const std::optional<double> left = slurm_seconds_left();
  if (!left)
    warn(ensemble_program(),
         "squeue does not tell this job's time left; pass --time-limit to stop before SLURM does");
  if (left && std::isfinite(*left)) seconds_ = start_.seconds() + *left - slurm_margin(*left);
}

}  // namespace mg
