#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "platform/rank_group.hpp"

namespace mg {

/// Connects the processes that a launcher has started with these arguments, or returns null if it cannot.
using RankConnector = std::function<std::unique_ptr<RankGroup>(const std::vector<std::string>& arguments)>;

/// Runs mg_analyze and returns its exit code. `connect` is called only under a launcher with several ranks.
int run_analysis(const std::vector<std::string>& arguments, const RankConnector& connect);

}  // namespace mg
