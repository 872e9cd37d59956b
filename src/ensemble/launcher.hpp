// What mpirun and SLURM tell a process through its environment.
#pragma once

#include <optional>

namespace mg {

bool has_mpi_launcher();

/// How many tasks srun started without joining them into one MPI job; 0 if it did no such thing.
int unconnected_srun_tasks(int mpi_ranks);
bool is_first_srun_task();

bool is_slurm_job();
/// Infinite for a job without a limit; nothing if squeue does not tell.
std::optional<double> slurm_seconds_left();

/// Whether a person sees stderr, be it through mpirun.
bool stderr_reaches_terminal();

}  // namespace mg
