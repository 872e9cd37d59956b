// The one thread of a rank that calls MPI. Heartbeats therefore continue during a slow step or a slow write,
// and an MPI call that never returns blocks no other thread.
#pragma once

#include <string>

#include "ensemble/mpi/message_queues.hpp"
#include "ensemble/mpi/timeouts.hpp"

namespace mg {

/// Runs from MPI_Init to MPI_Finalize.
void run_progress_thread(MessageQueues& queues, const std::string& startup_data, std::size_t fragment_bytes,
                         Timeouts timeouts);

/// Such as "Open MPI v4.1.4". Any thread may call it.
std::string mpi_library_name();

/// Ends a worker's process if rank 0 has timed out. The caller must hold the queues' lock.
void exit_if_root_is_silent(MessageQueues& queues, Timeouts timeouts);

}  // namespace mg
