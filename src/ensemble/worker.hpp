#pragma once

#include "ensemble/mpi/communicator.hpp"
#include "ensemble/protocol.hpp"
#include "job/memory.hpp"

namespace mg {

/// Plays what rank 0 deals until it says stop. A fault in playing goes to rank 0, which reports it.
void run_worker(Communicator& comm);

/// The same for a thread of rank 0, which has its briefing already.
void run_worker(Communicator& comm, const JobConfig& config, MemoryShare memory);

}  // namespace mg
