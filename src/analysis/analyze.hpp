#pragma once

#include <string>
#include <vector>

namespace mg {

/// The whole of mg_analyze. Returns the exit code.
int run_analysis(const std::vector<std::string>& arguments);

}  // namespace mg
