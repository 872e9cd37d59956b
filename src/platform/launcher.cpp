#include "platform/launcher.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cstdlib>
#include <filesystem>
#include <fstream>

namespace mg {
namespace {

const std::initializer_list<const char*> rank_variables = {"OMPI_COMM_WORLD_RANK", "MV2_COMM_WORLD_RANK",
                                                           "PMI_RANK", "PMIX_RANK", "PALS_RANKID"};

bool is_set(const char* variable) { return std::getenv(variable) != nullptr; }

int first_number_in(std::initializer_list<const char*> variables) {
  const auto found = std::ranges::find_if(variables, is_set);
  return found == variables.end() ? 0 : static_cast<int>(environment_number(*found));
}

bool is_terminal(long process, int descriptor) {
  std::error_code hidden;
  const std::string file =
      std::filesystem::read_symlink(fmt::format("/proc/{}/fd/{}", process, descriptor), hidden).string();
  return file.starts_with("/dev/pts/") || file.starts_with("/dev/tty");
}

/// The shell that salloc or srun --pty opens is one process, whatever its number of tasks. An srun typed
/// there inherits SLURM_PTY_PORT, but not the terminal.
bool is_typed_in_srun_shell() {
  const long task = environment_number("SLURM_TASK_PID");
  return is_set("SLURM_PTY_PORT") && is_first_srun_task() && task != getpid() &&
         (is_terminal(task, STDIN_FILENO) || std::ifstream("/dev/tty").is_open());
}

/// A script that was submitted from within a step inherits that step's variables. It can be recognised by its
/// parent, whose title is like "slurmstepd: [42.batch]".
bool is_run_by_batch_script() {
  std::string title;
  std::getline(
      std::ifstream(fmt::format("/proc/{}/cmdline", parent_process(environment_number("SLURM_TASK_PID")))),
      title);
  return title.find(".batch]") != std::string::npos;
}

}  // namespace

long environment_number(const char* variable) {
  const char* text = std::getenv(variable);
  return text ? std::strtol(text, nullptr, 10) : 0;
}

long parent_process(long process) {
  std::ifstream status(fmt::format("/proc/{}/status", process));
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with("PPid:")) return std::strtol(&line[5], nullptr, 10);
  }
  return 0;
}

void keep_ucx_off_sighup() { setenv("UCX_DEBUG_SIGNO", "0", 0); }

bool has_mpi_launcher() {
  return std::ranges::any_of(std::array{"OMPI_COMM_WORLD_SIZE", "PMIX_RANK", "PMI_RANK", "PMI_FD",
                                        "PALS_RANKID", "MV2_COMM_WORLD_SIZE"},
                             is_set);
}

int launched_rank() { return first_number_in(rank_variables); }

int launched_ranks() {
  return std::max(launched_rank() + 1,
                  first_number_in({"OMPI_COMM_WORLD_SIZE", "MV2_COMM_WORLD_SIZE", "PMI_SIZE"}));
}

int launched_ranks_on_machine() {
  return std::max(1, first_number_in({"OMPI_COMM_WORLD_LOCAL_SIZE", "MV2_COMM_WORLD_LOCAL_SIZE",
                                      "MPI_LOCALNRANKS", "PALS_LOCAL_SIZE"}));
}

bool is_child_of_a_rank() {
  std::ifstream environment(fmt::format("/proc/{}/environ", getppid()));
  for (std::string entry; std::getline(environment, entry, '\0');) {
    const std::string name = entry.substr(0, entry.find('='));
    if (std::ranges::find(rank_variables, name) != rank_variables.end()) return true;
  }
  return false;
}

bool launched_with_several_commands() { return environment_number("OMPI_NUM_APP_CTX") > 1; }

int unconnected_srun_tasks(int mpi_ranks) {
  if (mpi_ranks > 1 || is_set("OMPI_COMM_WORLD_SIZE")) return 0;
  // A batch script has SLURM_NTASKS too, but is no step.
  const bool in_step = is_set("SLURM_STEP_ID") || is_set("SLURM_STEPID") || !is_first_srun_task();
  const long tasks = is_set("SLURM_STEP_NUM_TASKS") ? environment_number("SLURM_STEP_NUM_TASKS")
                     : in_step                      ? environment_number("SLURM_NTASKS")
                                                    : 0;
  return tasks > 1 && !is_typed_in_srun_shell() && !is_run_by_batch_script() ? static_cast<int>(tasks) : 0;
}

bool is_first_srun_task() { return environment_number("SLURM_PROCID") == 0; }

LaunchedCopy launched_copy() {
  const int tasks = unconnected_srun_tasks(1);
  if (tasks > 0 && launched_rank() == 0) return {static_cast<int>(environment_number("SLURM_PROCID")), tasks};
  return {launched_rank(), std::max(launched_ranks(), tasks)};
}

bool stderr_reaches_terminal() {
  return has_mpi_launcher() ? is_terminal(getppid(), STDERR_FILENO) : isatty(STDERR_FILENO) == 1;
}

}  // namespace mg
