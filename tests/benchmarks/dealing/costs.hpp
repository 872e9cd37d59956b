// Measures what a request, a block and a byte cost rank 0, between two real ranks.
#pragma once

#include <filesystem>

#include "ensemble/mpi/communicator.hpp"
#include "job/plan.hpp"

namespace mg {

/// Seconds of rank 0's time.
struct DispatcherCosts {
  double per_request = 0, per_block = 0, per_byte = 0;
};

/// Both ranks call it: rank 1 stands for the workers, and rank 0 saves into `output`, which is then removed.
DispatcherCosts measure_dispatcher(Communicator& comm, const Plan& plan, const std::filesystem::path& output);

}  // namespace mg
