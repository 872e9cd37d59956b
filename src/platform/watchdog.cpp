#include "platform/watchdog.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/prctl.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <fstream>
#include <optional>
#include <utility>

#include "base/console.hpp"
#include "platform/launcher.hpp"

namespace mg {
namespace {

/// Time is counted in ticks and not read from a clock, so that a suspension is not taken for silence.
constexpr timespec tick{0, 250'000'000};
constexpr double tick_length = 0.25, seconds_from_term_to_kill = 2;

void log_line(const std::string& text) { print_error(fmt::format("mg_watchdog: {}\n", text)); }

class StatusFile {
 public:
  /// Falls back on the temporary folder, which serves as long as rank 0 runs on this machine.
  explicit StatusFile(const std::filesystem::path& preferred) {
    std::error_code ignored;
    for (const auto& folder : {preferred, std::filesystem::temp_directory_path(ignored)}) {
      path_ = std::filesystem::absolute(folder / ".mg_watchdog.XXXXXX", ignored);
      if (const int file = mkstemp(path_.data()); file >= 0 && close(file) == 0) {
        has_new_heartbeat();
        return;
      }
    }
    log_line(fmt::format("warning: cannot create a file in {}, so a launcher that hangs will not be noticed",
                         preferred.string()));
    path_.clear();
  }
  StatusFile(const StatusFile&) = delete;
  StatusFile& operator=(const StatusFile&) = delete;
  ~StatusFile() { unlink(path_.c_str()); }

  const std::string& path() const { return path_; }

  std::optional<int> exit_code() const {
    int code = 0;
    return std::ifstream(path_) >> code ? std::optional(code) : std::nullopt;
  }

  /// It opens the file each time, since that makes NFS refresh the attributes.
  bool has_new_heartbeat() {
    const int file = open(path_.c_str(), O_RDONLY | O_CLOEXEC);
    if (file < 0) return false;
    struct stat status {};
    const bool is_known = fstat(file, &status) == 0;
    close(file);
    const std::pair modified(status.st_mtim.tv_sec, status.st_mtim.tv_nsec);
    return is_known && std::exchange(modified_, modified) != modified;
  }

 private:
  std::string path_;
  std::pair<time_t, long> modified_;
};

/// The signals that the watchdog waits for. SIGHUP stays ignored under nohup.
sigset_t watched_signals() {
  sigset_t signals;
  sigemptyset(&signals);
  for (const int number : {SIGCHLD, SIGINT, SIGTERM, SIGUSR1, SIGUSR2, SIGALRM, SIGQUIT, SIGTSTP})
    sigaddset(&signals, number);
  struct sigaction hangup {};
  sigaction(SIGHUP, nullptr, &hangup);
  if (hangup.sa_handler != SIG_IGN) sigaddset(&signals, SIGHUP);
  return signals;
}

/// The launcher gets a process group of its own, so that Ctrl-C reaches only the watchdog.
pid_t start_launcher(std::vector<std::string> command, const sigset_t& signal_mask) {
  std::vector<char*> arguments(command.size() + 1);
  for (std::size_t i = 0; i < command.size(); ++i) arguments[i] = command[i].data();
  const pid_t child = fork();
  if (child != 0) return child;
  setpgid(0, 0);
  prctl(PR_SET_PDEATHSIG, SIGUSR1);
  // Outside the foreground group, reading the terminal would suspend it.
  if (isatty(STDIN_FILENO) == 1) dup2(open("/dev/null", O_RDONLY | O_CLOEXEC), STDIN_FILENO);
  sigprocmask(SIG_SETMASK, &signal_mask, nullptr);
  execvp(arguments[0], arguments.data());
  const int error = errno;
  log_line(fmt::format("error: cannot start {}: {}", command[0], std::strerror(error)));
  _exit(error == ENOENT ? 127 : 126);  // as in a shell
}

/// Returns the exit code as a shell gives it, or nothing if the process is still running.
std::optional<int> try_wait(pid_t process) {
  int status = 0;
  if (waitpid(process, &status, WNOHANG) != process) return std::nullopt;
  return WIFSIGNALED(status) ? 128 + WTERMSIG(status) : WEXITSTATUS(status);
}

std::vector<pid_t> own_children() {
  std::vector<pid_t> children;
  std::error_code ignored;
  for (const auto& entry : std::filesystem::directory_iterator("/proc", ignored)) {
    const long process = std::strtol(entry.path().filename().c_str(), nullptr, 10);
    if (process > 0 && parent_process(process) == getpid()) children.push_back(static_cast<pid_t>(process));
  }
  return children;
}

/// Ends the launcher, and then what it leaves behind on this machine, such as frozen ranks. As a subreaper,
/// this process inherits those. It does not wait for ever, since a process in a hung system call cannot die.
void end_launcher(pid_t launcher, int first_signal) {
  prctl(PR_SET_CHILD_SUBREAPER, 1);
  kill(launcher, first_signal);
  for (int ticks = 0; ticks * tick_length < seconds_from_term_to_kill && !try_wait(launcher); ++ticks)
    nanosleep(&tick, nullptr);
  constexpr int max_generations = 6;
  for (int generation = 0; generation < max_generations; ++generation) {
    const std::vector<pid_t> children = own_children();
    if (children.empty()) return;
    for (const pid_t child : children) kill(child, SIGKILL);
    nanosleep(&tick, nullptr);
    for (const pid_t child : children) try_wait(child);
  }
}

class Watchdog {
 public:
  explicit Watchdog(const WatchdogOptions& options) : options_(options), status_(options.status_folder) {}

  int run() {
    if (!status_.path().empty()) setenv("MG_EXIT_FILE", status_.path().c_str(), 1);
    keep_ucx_off_sighup();
    std::signal(SIGCHLD, SIG_DFL);  // if it were ignored, the launcher's exit code would be lost
    const sigset_t signals = watched_signals();
    sigset_t original_mask;
    sigprocmask(SIG_BLOCK, &signals, &original_mask);
    launcher_ = start_launcher(options_.command, original_mask);
    if (launcher_ < 0) {
      log_line(fmt::format("error: cannot start {}: {}", options_.command[0], std::strerror(errno)));
      return exit_code::failure;
    }
    if (options_.expects_start) seconds_silent_ = 0;
    std::string reason;
    while (reason.empty()) {
      const int signal = sigtimedwait(&signals, nullptr, &tick);
      if (const std::optional<int> code = try_wait(launcher_)) return status_.exit_code().value_or(*code);
      reason = signal < 0 ? on_tick() : on_signal(signal);
    }
    // After the job has ended there is nothing to save, and an aborting mpirun crashes noisily on SIGTERM.
    end_launcher(launcher_, status_.exit_code() ? SIGKILL : SIGTERM);
    log_line(fmt::format("warning: {} did not return {}, and has been ended", options_.command[0], reason));
    return status_.exit_code().value_or(exit_code::failure);
  }

 private:
  // These two return the reason to end the launcher, or an empty string.
  std::string on_tick() {
    if (status_.has_new_heartbeat()) {
      seconds_silent_ = 0;
    } else if (seconds_silent_) {
      *seconds_silent_ += tick_length;
    }
    seconds_since_exit_ = status_.exit_code() ? seconds_since_exit_ + tick_length : 0;
    if (seconds_since_exit_ > options_.exit_timeout) return "after the job had finished";
    if (seconds_silent_.value_or(0) > options_.heartbeat_timeout)
      return fmt::format("after {} without a heartbeat of rank 0", duration_text(*seconds_silent_));
    return {};
  }

  std::string on_signal(int signal) {
    if (signal == SIGCHLD) return {};
    if (signal == SIGALRM || signal == SIGQUIT) return "in time";
    if (signal == SIGTSTP) {
      kill(launcher_, SIGTSTP);
      raise(SIGSTOP);
      kill(launcher_, SIGCONT);
      return {};
    }
    if (signal == SIGINT && std::exchange(was_interrupted_, true)) return "before a second interrupt";
    // Every launcher forwards SIGUSR1 and waits. On the others, it kills its ranks before they can save.
    kill(launcher_, SIGUSR1);
    if (!seconds_silent_) seconds_silent_ = 0;
    return {};
  }

  const WatchdogOptions& options_;
  StatusFile status_;
  pid_t launcher_ = 0;
  std::optional<double> seconds_silent_;  // nothing until a heartbeat is expected
  double seconds_since_exit_ = 0;
  bool was_interrupted_ = false;
};

}  // namespace

int run_watchdog(const WatchdogOptions& options) { return Watchdog(options).run(); }

}  // namespace mg
