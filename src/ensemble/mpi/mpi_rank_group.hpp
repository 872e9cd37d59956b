// A RankGroup over MPI, for mg_analyze.
#pragma once

#include <memory>
#include <string>
#include <vector>

#include "platform/rank_group.hpp"

namespace mg {

/// Starts MPI. Returns null, with MPI finalized, if it has only one rank or if the ranks' arguments differ.
std::unique_ptr<RankGroup> connect_mpi_ranks(const std::vector<std::string>& arguments);

}  // namespace mg
