// The entry point of mg_analyze, which turns results files into statistics over runs.
#pragma once

#include <string>
#include <vector>

namespace mg {

/// Runs mg_analyze with these command-line arguments, and returns its exit code.
int run_analysis(const std::vector<std::string>& arguments);

}  // namespace mg
