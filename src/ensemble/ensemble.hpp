#pragma once

#include <string>
#include <vector>

namespace mg {

/// The whole of mg_ensemble, on any rank. Returns the exit code; only rank 0's tells how the job went.
int run_ensemble(const std::vector<std::string>& arguments);

}  // namespace mg
