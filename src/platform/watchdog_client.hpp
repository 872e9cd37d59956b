// Rank 0's side of mg_watchdog: its heartbeat and its exit code, in the file that MG_EXIT_FILE names.
#pragma once

#include <string>
#include <thread>

namespace mg {

/// Sends heartbeats for as long as it exists. It does nothing on other ranks, or without a watchdog.
class WatchdogClient {
 public:
  /// Construct it before MPI starts, which changes the environment.
  WatchdogClient();

  /// Returns the code that the process should exit with. That is 0 for a stop that the watchdog now knows
  /// of, since a launcher would report any other code as a crash.
  int report_exit_code(int code) const;

 private:
  std::string path_;
  std::jthread heartbeat_;
};

}  // namespace mg
