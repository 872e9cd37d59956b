// What mpirun and srun tell a process through its environment, without any call of MPI.
#pragma once

namespace mg {

/// The integer in an environment variable, or 0 if there is none.
long environment_number(const char* variable);

/// The id of a process's parent, or 0 if there is no such process.
long parent_process(long process);

/// UCX, a transport of many MPIs, takes over SIGHUP when it is loaded. This asks it not to, unless the user
/// has chosen otherwise. Call it before MPI starts, and before other threads read the environment.
void keep_ucx_off_sighup();

bool has_mpi_launcher();
/// 0 without a launcher.
int launched_rank();
/// The number of ranks that the launcher has started, or a lower bound if it does not say.
int launched_ranks();
/// 1 if the launcher does not say.
int launched_ranks_on_machine();
/// Whether this process was started by a script or program that the launcher has started, and not by the
/// launcher.
bool is_child_of_a_rank();
/// Whether mpirun was given several commands, separated by colons.
bool launched_with_several_commands();

/// The number of tasks that srun started without connecting them into one MPI job, or 0 if it did not.
int unconnected_srun_tasks(int mpi_ranks);
bool is_first_srun_task();

/// This process's number among those that mpirun or srun has started, and their count.
struct LaunchedCopy {
  int number = 0, count = 1;
};
LaunchedCopy launched_copy();

/// Whether stderr is shown on a terminal, directly or through mpirun.
bool stderr_reaches_terminal();

}  // namespace mg
