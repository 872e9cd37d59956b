#include "ensemble/launch.hpp"

#include <fmt/format.h>

#include <cmath>
#include <fstream>
#include <sstream>

#include "base/console.hpp"
#include "ensemble/mpi/timeouts.hpp"
#include "ensemble/stop/signals.hpp"
#include "ensemble/stop/slurm_clock.hpp"
#include "job/parse/values.hpp"
#include "platform/launcher.hpp"

namespace mg {
namespace {

/// After a stop is requested, a slow MPI_Init gets this long to finish, so that the job can stop normally.
constexpr double grace_seconds = 10;

/// Only rank 0 reads the job file and reports bad options, so this ignores both.
double time_limit_in(const std::vector<std::string>& arguments) {
  try {
    const Settings settings = parse_command_line(ensemble_program(), arguments).settings;
    if (const auto limit = settings.find("time-limit"); limit != settings.end())
      return limit->second.read(parse_duration);
  } catch (const InputError&) {
    return INFINITY;
  }
  return slurm_seconds_left_as_started().value_or(INFINITY) - 1.5 * grace_seconds;
}

/// SLURM_NTASKS is set only if the job named a number of tasks. The other is a list such as "4(x2),3".
long allocated_tasks() {
  if (const long tasks = environment_number("SLURM_NTASKS"); tasks > 0) return tasks;
  const char* list = std::getenv("SLURM_TASKS_PER_NODE");
  std::istringstream in(list ? list : "");
  long tasks = 0;
  for (std::string entry; std::getline(in, entry, ',');) {
    const std::size_t times = entry.find('x');
    tasks += std::strtol(entry.c_str(), nullptr, 10) *
             (times == std::string::npos ? 1 : std::strtol(&entry[times + 1], nullptr, 10));
  }
  return tasks;
}

}  // namespace

std::function<void()> startup_guard(const std::vector<std::string>& arguments, Stopwatch start) {
  if (!has_mpi_launcher()) return [] {};
  return [start, time_limit = time_limit_in(arguments), stopped_at = double{INFINITY},
          longest = Timeouts::from_environment().mpi_init(launched_ranks_on_machine())]() mutable {
    const double now = start.seconds();
    if (stop_signal() || now > time_limit) stopped_at = std::min(stopped_at, now);
    const bool is_stopped = now > stopped_at + grace_seconds;
    if (!is_stopped && now < longest) return;
    const char* cause = stop_signal() ? stop_signal() : "the time limit";
    print_error(
        fmt::format("{}: {} MPI has not started on all ranks in {}; look for a node that does not answer\n",
                    ensemble_program().name,
                    is_stopped ? fmt::format("stopped by {}:", cause) : "error:", duration_text(now)));
    std::_Exit(is_stopped ? exit_code::stopped : exit_code::failure);
  };
}

void warn_of_unused_tasks(int ranks) {
  const long tasks = is_slurm_job() ? allocated_tasks() : 0;
  if (tasks <= ranks) return;
  warn(ensemble_program(),
       fmt::format("this job plays on {}, and its allocation has {} tasks; to use them all, start it with "
                   "mpirun -n {} or srun --mpi=pmix",
                   count_text(ranks, "rank"), tasks, tasks));
}

int report_exit_code(int code) {
  const char* path = std::getenv("MG_EXIT_FILE");
  const bool is_told = path && (std::ofstream(path) << code << std::endl);
  return is_told && code == exit_code::stopped ? exit_code::success : code;
}

}  // namespace mg
