// How long ranks wait for each other.
#pragma once

#include <algorithm>
#include <cstdlib>

namespace mg {

/// All are in seconds, and scale with MG_SILENCE_SECONDS.
struct Timeouts {
  /// A worker that is silent for this long loses its runs to the others. It gets new ones if it comes back.
  double worker = 20;

  static Timeouts from_environment() {
    const char* text = std::getenv("MG_SILENCE_SECONDS");
    const double seconds = text ? std::strtod(text, nullptr) : 0;
    return seconds > 0 ? Timeouts{std::clamp(seconds, 1.0, 1e6)} : Timeouts{};
  }

  double heartbeat() const { return std::min(1.0, worker / 10); }
  /// Shorter, since only the work since its last checkpoint can be lost.
  double exiting_worker() const { return worker / 2; }
  /// Longer, since a worker that gives up ends the whole job.
  double root() const { return std::max(10.0, 2 * worker); }
  /// MPI starts and finalizes slowly on a machine with many ranks.
  double mpi_init(int ranks_on_machine) const { return worker * (15 + ranks_on_machine / 5.0); }
  double mpi_finalize(int ranks_on_machine) const { return root() + worker * ranks_on_machine / 10; }
  /// mg_watchdog ends the launcher this long after rank 0 has finished,
  double launcher_exit() const { return std::min(10.0, 3 * worker); }
  /// or this long after rank 0's last heartbeat. By then the workers have given up too.
  double launcher_heartbeat() const { return 6 * worker; }
};

}  // namespace mg
