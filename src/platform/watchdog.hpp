// Runs a launcher such as mpirun, and ends it if it outlives its job. Open MPI's mpirun never returns while a
// node is cut off, and srun reports the ranks that it kills instead of the job's exit code.
//
// Rank 0 reports through a status file, which MG_EXIT_FILE names: it updates the file's modification time as
// a heartbeat, and writes its exit code into it. See watchdog_client.hpp for that side.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace mg {

struct WatchdogOptions {
  std::vector<std::string> command;
  std::filesystem::path status_folder = ".";  ///< rank 0 must be able to write there
  double exit_timeout = 10;                   ///< seconds from rank 0's exit code to the launcher's end
  double heartbeat_timeout = 120;             ///< seconds without a heartbeat of rank 0
  /// Whether that timeout also applies before the first heartbeat. By default it does not, since srun may
  /// queue.
  bool expects_start = false;
};

/// Returns rank 0's exit code if it has reported one, and otherwise the launcher's. The process must have no
/// other threads or children.
int run_watchdog(const WatchdogOptions& options);

}  // namespace mg
