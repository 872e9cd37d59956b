// The main loop of a worker.
#pragma once

#include "ensemble/mpi/communicator.hpp"
#include "ensemble/protocol.hpp"
#include "job/memory.hpp"

namespace mg {

/// Plays the batches that rank 0 sends until it says stop. Errors are sent to rank 0, which reports them.
void run_worker(Communicator& comm);

/// The same for rank 0's own worker thread, which already has the configuration.
void run_worker(Communicator& comm, const JobConfig& config, MemoryShare memory);

}  // namespace mg
