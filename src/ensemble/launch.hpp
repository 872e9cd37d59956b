// Checks of how a job was launched.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "ensemble/mpi/stopwatch.hpp"

namespace mg {

/// Returns a callback for Communicator::Setup::while_starting. MPI_Init waits for every rank, so the callback
/// ends the process after a stop signal, past the time limit, or after a timeout.
std::function<void()> startup_guard(const std::vector<std::string>& arguments, Stopwatch start);

/// Warns if SLURM has allocated more tasks than the job has ranks.
void warn_of_unused_tasks(int ranks);

/// Writes the exit code into the file that MG_EXIT_FILE names, if any, since a launcher may hang or change
/// it. Returns the code to exit with: then 0 for a stop, which the launcher would report as a crash.
int report_exit_code(int code);

}  // namespace mg
