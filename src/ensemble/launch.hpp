// What a job owes to whoever started it: a start that ends, a word on unused tasks, and its outcome.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "ensemble/mpi/stopwatch.hpp"

namespace mg {

/// For World::Setup::while_starting. MPI's start waits for every rank, so this ends the process after a
/// signal, past the time limit, or when it has taken far too long.
std::function<void()> startup_guard(const std::vector<std::string>& arguments, Stopwatch start);

/// If SLURM has given the job more tasks than it has ranks.
void warn_of_unused_tasks(int ranks);

/// Writes the exit code into the file that MG_EXIT_FILE names, if any, since a launcher may hang or change
/// it. Returns the code to exit with: then 0 for a stop, which the launcher would report as a crash.
int report_exit_code(int code);

}  // namespace mg
