// How long ranks wait for each other.
#pragma once

#include <algorithm>
#include <cstdlib>

namespace mg {

/// All in seconds, and in proportion to MG_SILENCE_SECONDS.
struct Timeouts {
  /// A worker that has been silent for this long loses its runs to the others. It is taken back if it speaks.
  double worker = 20;

  static Timeouts from_environment() {
    const char* text = std::getenv("MG_SILENCE_SECONDS");
    const double seconds = text ? std::strtod(text, nullptr) : 0;
    return seconds > 0 ? Timeouts{std::clamp(seconds, 1.0, 1e6)} : Timeouts{};
  }

  double heartbeat() const { return std::min(1.0, worker / 10); }
  /// Less, since all that is at stake is the play since its last checkpoint.
  double exiting_worker() const { return worker / 2; }
  /// More, since a worker that ends takes the whole job with it.
  double root() const { return std::max(10.0, 2 * worker); }
  /// MPI is slow to start and to end on a crowded machine.
  double mpi_init(int ranks_on_machine) const { return worker * (15 + ranks_on_machine / 5.0); }
  double mpi_finalize(int ranks_on_machine) const { return root() + worker * ranks_on_machine / 10; }
};

}  // namespace mg
