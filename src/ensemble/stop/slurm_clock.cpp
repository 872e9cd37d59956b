#include "ensemble/stop/slurm_clock.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <poll.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <csignal>
#include <limits>
#include <sstream>
#include <vector>

#include "ensemble/mpi/stopwatch.hpp"
#include "job/parse/values.hpp"
#include "mg/error.hpp"
#include "platform/launcher.hpp"

namespace mg {
namespace {

double unix_time() {
  return std::chrono::duration<double>(std::chrono::system_clock::now().time_since_epoch()).count();
}

/// The environment, without the variables that filter or reformat squeue's output.
std::vector<std::string> squeue_environment() {
  std::vector<std::string> settings = {"SLURM_TIME_FORMAT=%s"};
  for (char** entry = environ; *entry; ++entry) {
    const std::string_view setting = *entry;
    if (!setting.starts_with("SQUEUE_") && !setting.starts_with("SLURM_CLUSTERS=") &&
        !setting.starts_with("SLURM_TIME_FORMAT="))
      settings.emplace_back(setting);
  }
  return settings;
}

std::vector<char*> c_list(std::vector<std::string>& words) {
  std::vector<char*> list(words.size() + 1);
  std::ranges::transform(words, list.begin(), [](std::string& word) { return word.data(); });
  return list;
}

/// Starts the command in its own process group, since a site's squeue may be a script with children.
std::optional<pid_t> spawn(std::vector<std::string> command, std::vector<std::string> environment,
                           int output) {
  posix_spawn_file_actions_t files;
  posix_spawn_file_actions_init(&files);
  posix_spawn_file_actions_adddup2(&files, output, STDOUT_FILENO);
  posix_spawn_file_actions_addopen(&files, STDERR_FILENO, "/dev/null", O_WRONLY, 0);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETPGROUP);
  pid_t child = 0;
  const int error = posix_spawnp(&child, command[0].c_str(), &files, &attributes, c_list(command).data(),
                                 c_list(environment).data());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&files);
  return error == 0 ? std::optional(child) : std::nullopt;
}

/// Returns an empty string unless the writer closes the pipe in time.
std::string read_to_end(int descriptor, const std::stop_token& stop) {
  std::string text;
  std::array<char, 256> piece{};
  for (const Stopwatch waited; !stop.stop_requested() && waited.seconds() < squeue_timeout_seconds;) {
    pollfd wanted{descriptor, POLLIN, 0};
    if (poll(&wanted, 1, 50) <= 0) continue;
    const ssize_t count = read(descriptor, piece.data(), piece.size());
    if (count <= 0) return text;
    text.append(piece.data(), count);
  }
  return {};
}

}  // namespace

bool is_slurm_job() { return environment_number("SLURM_JOB_ID") > 0; }

std::optional<double> slurm_seconds_left_as_started() {
  const double left = static_cast<double>(environment_number("SLURM_JOB_END_TIME")) - unix_time();
  return left > 0 ? std::optional(left) : std::nullopt;
}

std::optional<double> slurm_seconds_left(const std::stop_token& stop) {
  // The bare number of an array's last task names the whole array.
  const std::string job = environment_number("SLURM_ARRAY_JOB_ID") > 0
                              ? fmt::format("{}_{}", environment_number("SLURM_ARRAY_JOB_ID"),
                                            environment_number("SLURM_ARRAY_TASK_ID"))
                              : std::to_string(environment_number("SLURM_JOB_ID"));
  std::array<int, 2> ends{};
  if (pipe2(ends.data(), O_CLOEXEC) != 0) return std::nullopt;
  const auto squeue =
      spawn({"squeue", "--all", "-h", "-j", job, "-o", "%L %e"}, squeue_environment(), ends[1]);
  close(ends[1]);
  const std::string answer = read_to_end(ends[0], stop);
  close(ends[0]);
  if (squeue) {
    kill(-*squeue, SIGKILL);
    waitpid(*squeue, nullptr, 0);
  }
  return seconds_left_in(answer, unix_time());
}

std::optional<double> seconds_left_in(const std::string& answer, double now) {
  std::string left, end;
  std::istringstream(answer) >> left >> end;
  if (left == "UNLIMITED" || left == "NOT_SET") return std::numeric_limits<double>::infinity();
  // squeue prints this for a job past its limit, or a very long time. The end time is still valid.
  if (left == "INVALID") return std::max(0.0, to_number(end).value_or(now) - now);
  if (left == "0:00") return 0;
  if (left.find(':') == std::string::npos) return std::nullopt;
  try {
    return parse_duration(left);
  } catch (const InputError&) {
    return std::nullopt;
  }
}

double squeue_spread_seconds() {
  constexpr double queries_per_second = 50, longest = 30;
  constexpr long first_special_step = 0xfffffff0;  // such as the shell of salloc
  const long step = environment_number("SLURM_STEP_ID");
  const long tasks =
      std::max(environment_number("SLURM_ARRAY_TASK_COUNT"), step < first_special_step ? step : 0);
  return std::clamp(static_cast<double>(tasks) / queries_per_second, 0.0, longest);
}

}  // namespace mg
