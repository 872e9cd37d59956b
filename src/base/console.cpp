#include "base/console.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cmath>
#include <csignal>
#include <cstdio>
#include <optional>
#include <system_error>
#include <utility>

namespace mg {
namespace {

/// The error of the first print() that failed.
std::optional<std::string> print_failure;

/// Returns false, with errno set, if standard output is a regular file that could not be synced.
bool sync_stdout() {
  struct stat status {};
  return fstat(STDOUT_FILENO, &status) != 0 || !S_ISREG(status.st_mode) || fsync(STDOUT_FILENO) == 0 ||
         errno == EINVAL;
}

/// Returns what went wrong, if anything.
std::optional<std::string> write_to_stdout(const std::string& text, bool sync) {
  if (std::fwrite(text.data(), 1, text.size(), stdout) == text.size() && std::fflush(stdout) == 0 &&
      (!sync || sync_stdout())) {
    const int copy = dup(STDOUT_FILENO);  // NFS may report a full disk only when a descriptor is closed
    if (copy < 0 || close(copy) == 0) return std::nullopt;
  }
  return "cannot write to standard output: " + std::generic_category().message(errno);
}

}  // namespace

void prepare_standard_streams() {
  // open() takes the lowest free number. An O_PATH descriptor can be neither read nor written, like a closed
  // one.
  for (const int descriptor : {STDIN_FILENO, STDOUT_FILENO, STDERR_FILENO}) {
    if (fcntl(descriptor, F_GETFD) < 0 && open("/", O_PATH) != descriptor) std::_Exit(exit_code::failure);
  }
  for (const int signal : {SIGPIPE, SIGXFSZ}) std::signal(signal, SIG_IGN);
}

void print(const std::string& text) {
  if (!print_failure) print_failure = write_to_stdout(text, true);
}

void print_log(const Program& program, const std::string& text) {
  static bool warned = false;
  const std::optional<std::string> failure = write_to_stdout(text, false);
  if (failure && !std::exchange(warned, true))
    warn(program, *failure + "; the job continues without its log");
}

void print_error(const std::string& text) { std::fputs(text.c_str(), stderr); }

void warn(const Program& program, const std::string& message) {
  print_error(fmt::format("{}: warning: {}\n", program.name, message));
}

std::string current_exception_message() {
  try {
    throw;
  } catch (const std::bad_alloc&) {
    return "out of memory; lower --record-steps or --agents, or give each process more";
  } catch (const std::exception& error) {
    return error.what();
  }
}

int run_reporting_errors(const Program& program, const std::function<int()>& body) {
  try {
    const int code = body();
    if (const auto failure = std::exchange(print_failure, std::nullopt)) throw std::runtime_error(*failure);
    return code;
  } catch (const std::exception& error) {
    print_error(fmt::format("{}: error: {}\n", program.name, current_exception_message()));
    return dynamic_cast<const InputError*>(&error) ? exit_code::bad_input : exit_code::failure;
  }
}

std::string count_text(std::int64_t count, const std::string& noun) {
  return fmt::format("{} {}{}", count, noun, count == 1 ? "" : "s");
}

std::string duration_text(double seconds) {
  if (seconds < 10) return fmt::format("{:.2f} s", seconds);
  const auto rounded = std::llround(std::min(seconds, 1e18));
  if (rounded < 120) return fmt::format("{} s", rounded);
  if (rounded < 3600) return fmt::format("{} min {} s", rounded / 60, rounded % 60);
  return fmt::format("{} h {} min", rounded / 3600, rounded % 3600 / 60);
}

std::string abbreviated_list(const std::vector<std::string>& names) {
  const std::ptrdiff_t shown = std::min<std::ptrdiff_t>(std::ssize(names), 6),
                       more = std::ssize(names) - shown;
  return fmt::format("{}{}", fmt::join(names.begin(), names.begin() + shown, ", "),
                     more > 0 ? fmt::format(" and {} more", more) : "");
}

}  // namespace mg
