// Rank 0 alone reads the options, so other ranks' would be dropped without a word if they differed.
#pragma once

#include <string>
#include <vector>

#include "ensemble/mpi/communicator.hpp"

namespace mg {

/// A rank's introduction to the World.
std::string encode_arguments(const std::vector<std::string>& arguments);

/// On rank 0: throws InputError if another rank was asked for something else.
void require_same_command(const Communicator& comm, const std::vector<std::string>& arguments);

}  // namespace mg
