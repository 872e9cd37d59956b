// Checks of how a job was launched.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "ensemble/mpi/communicator.hpp"
#include "ensemble/mpi/stopwatch.hpp"
#include "platform/watchdog_client.hpp"

namespace mg {

/// Returns a callback for Communicator::Setup::while_starting. MPI_Init waits for every rank, so the callback
/// ends the process after a stop signal, past the time limit, or after a timeout.
std::function<void()> startup_guard(const std::vector<std::string>& arguments, Stopwatch start,
                                    const WatchdogClient& watchdog);

/// Warns if SLURM has allocated more tasks than the job has ranks.
void warn_of_unused_tasks(int ranks);

/// Throws InputError if the launcher has started several processes, but MPI has not connected this one to
/// them.
void require_connected_ranks(const Communicator& comm);

}  // namespace mg
