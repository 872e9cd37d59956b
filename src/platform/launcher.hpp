// What mpirun and srun tell a process through its environment, without any call of MPI.
#pragma once

namespace mg {

/// The whole number in an environment variable; 0 if there is none.
long environment_number(const char* variable);

bool has_mpi_launcher();
/// 0 without a launcher.
int launched_rank();
/// 1 if the launcher does not tell.
int launched_ranks_on_machine();
/// Whether mpirun was given several commands, parted by colons.
bool launched_with_several_commands();

/// How many tasks srun started without joining them into one MPI job; 0 if it did no such thing.
int unconnected_srun_tasks(int mpi_ranks);
bool is_first_srun_task();

/// One of the copies of a program that mpirun or srun has started, for one that does not use MPI.
struct Copy {
  int number = 0, count = 1;
};
Copy launched_copy();

/// Whether a person sees stderr, be it through mpirun.
bool stderr_reaches_terminal();

}  // namespace mg
