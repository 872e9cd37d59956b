#pragma once

#include <string>

#include "ensemble/mpi/message_queues.hpp"
#include "ensemble/mpi/timeouts.hpp"

namespace mg {

/// All that a rank has to do with MPI, from its start to its end, for a thread of its own. Heartbeats thus go
/// on through a slow step or a slow disk, and a call of MPI that never returns holds up nobody else.
void run_progress_thread(MessageQueues& queues, const std::string& startup_data, std::size_t fragment_bytes,
                         Timeouts timeouts);

/// Ends a worker's process if rank 0 has been silent for too long. The room must be locked.
void exit_if_root_is_silent(MessageQueues& queues, Timeouts timeouts);

}  // namespace mg
