#include "ensemble/launch.hpp"

#include <fmt/format.h>

#include <cmath>
#include <sstream>

#include "base/console.hpp"
#include "ensemble/mpi/progress_thread.hpp"
#include "ensemble/mpi/timeouts.hpp"
#include "ensemble/stop/signals.hpp"
#include "ensemble/stop/slurm_clock.hpp"
#include "job/cli/command_line.hpp"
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
    const auto limit = settings.find("time-limit");
    return limit == settings.end() ? INFINITY : limit->second.read(parse_duration);
  } catch (const InputError&) {
    return INFINITY;
  }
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

std::function<void()> startup_guard(const std::vector<std::string>& arguments, Stopwatch start,
                                    const WatchdogClient& watchdog) {
  if (!has_mpi_launcher()) return [] {};
  const double time_limit = std::min(
      time_limit_in(arguments), slurm_seconds_left_as_started().value_or(INFINITY) - 1.5 * grace_seconds);
  return [start, time_limit, &watchdog, stopped_at = double{INFINITY},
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
    const int code = is_stopped ? exit_code::stopped : exit_code::failure;
    watchdog.report_exit_code(code);
    std::_Exit(code);  // not 0, so that the launcher ends the other ranks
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

void require_connected_ranks(const Communicator& comm) {
  if (comm.size() > 1 || comm.launched_size() == 1) return;
  throw InputError(fmt::format(
      "the launcher has started {} ranks, but MPI sees only this one, so each would play the whole job. The "
      "launcher belongs to another MPI than this program, which was built with {}. Use that MPI's mpirun, "
      "or an srun --mpi type that it supports, or rebuild with the launcher's MPI",
      comm.launched_size(), mpi_library_name()));
}

}  // namespace mg
