// The program mg_watchdog, which runs a launcher and ends it if it hangs.
#include <string>
#include <vector>

#include "base/console.hpp"
#include "ensemble/mpi/timeouts.hpp"
#include "platform/watchdog.hpp"

namespace {

constexpr const char* usage = R"(Usage: mg_watchdog [OPTION...] LAUNCHER ARGUMENT...

Runs mg_ensemble or mg_analyze through a launcher, and exits with the job's own
exit code. It ends a launcher that hangs, as mpirun does when a node is cut off.
Ctrl-C, SIGTERM and SIGHUP stop the job cleanly; a second Ctrl-C kills it.

  --status-dir DIR  a folder that rank 0 can write to (default: the current one)
  --expect-start    also end the launcher if rank 0 has not started in 2 minutes

Example:
  mg_watchdog mpirun -n 64 mg_ensemble --config job.ini
)";

}  // namespace

int main(int argc, char** argv) {
  mg::prepare_standard_streams();
  const mg::Timeouts timeouts = mg::Timeouts::from_environment();
  mg::WatchdogOptions options{.command = {argv + 1, argv + argc},
                              .exit_timeout = timeouts.launcher_exit(),
                              .heartbeat_timeout = timeouts.launcher_heartbeat()};
  std::vector<std::string>& words = options.command;
  if (!words.empty() && (words[0] == "--help" || words[0] == "-h")) {
    mg::print(usage);
    return mg::exit_code::success;
  }
  for (; words.size() > 1; words.erase(words.begin())) {
    if (words[0] == "--expect-start") {
      options.expects_start = true;
    } else if (words[0] == "--status-dir") {
      options.status_folder = words[1];
      words.erase(words.begin());
    } else {
      break;
    }
  }
  if (words.empty() || words[0].starts_with('-')) {
    mg::print_error(std::string("mg_watchdog: error: name the command to run\n\n") + usage);
    return mg::exit_code::bad_input;
  }
  return mg::run_watchdog(options);
}
