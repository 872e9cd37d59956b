// How long ranks wait for each other.
#pragma once

#include <algorithm>
#include <cstdlib>

namespace mg {

/// All in seconds, and in proportion to MG_SILENCE_SECONDS.
struct Patience {
  /// A worker that has been silent for this long loses its runs to the others. It is taken back if it speaks.
  double with_worker = 20;

  static Patience of_environment() {
    const char* text = std::getenv("MG_SILENCE_SECONDS");
    const double seconds = text ? std::strtod(text, nullptr) : 0;
    return seconds > 0 ? Patience{std::clamp(seconds, 1.0, 1e6)} : Patience{};
  }

  double heartbeat() const { return std::min(1.0, with_worker / 10); }
  /// Less, since all that is at stake is the play since its last checkpoint.
  double with_leaving_worker() const { return with_worker / 2; }
  /// More, since a worker that ends takes the whole job with it.
  double with_rank_0() const { return std::max(10.0, 2 * with_worker); }
  /// MPI is slow to start and to end on a crowded machine.
  double with_start(int ranks_on_machine) const { return with_worker * (15 + ranks_on_machine / 5.0); }
  double with_end(int ranks_on_machine) const { return with_rank_0() + with_worker * ranks_on_machine / 10; }
};

}  // namespace mg
