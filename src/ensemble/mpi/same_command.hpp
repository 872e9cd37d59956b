// Checks that all ranks were given the same arguments. Only rank 0 reads them, so a difference would
// otherwise go unnoticed.
#pragma once

#include <string>
#include <vector>

#include "ensemble/mpi/communicator.hpp"

namespace mg {

/// Encodes the arguments for Communicator::Setup::startup_data.
std::string encode_arguments(const std::vector<std::string>& arguments);

/// Call on rank 0. Throws InputError if another rank has different arguments.
void require_same_command(const Communicator& comm, const std::vector<std::string>& arguments);

}  // namespace mg
