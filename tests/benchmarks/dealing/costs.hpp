#pragma once

#include <array>
#include <filesystem>

#include "ensemble/world.hpp"
#include "job/plan.hpp"

namespace mg {

/// Seconds of rank 0's time.
struct DealerCosts {
  double per_request = 0, per_block = 0, per_byte = 0;
};

struct RunCost {
  double seconds = 0, bytes = 0;
};
/// By cell, and by whether the run is recorded.
using RunCosts = std::vector<std::array<RunCost, 2>>;

/// Both ranks call it: rank 1 stands for the workers, and rank 0 saves into `output`, which is then removed.
DealerCosts measure_dealer(World& world, const Plan& plan, const std::filesystem::path& output);

RunCosts measure_runs(const Plan& plan);

}  // namespace mg
