// Messages on the standard streams, exit codes, and the error handling around a program's main function.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <vector>

#include "base/program.hpp"

namespace mg {

namespace exit_code {
inline constexpr int success = 0, failure = 1, bad_input = 2, stopped = 75;
}

/// Call it first in main(). It keeps files from taking the descriptor of a closed standard stream, and turns
/// a closed pipe or a limit on file size into an error of write(2) instead of a fatal signal.
void prepare_standard_streams();

/// For what the user asked to see. If it cannot be written, the program continues, and run_reporting_errors
/// then fails.
void print(const std::string& text);
/// For a job's log. If it cannot be written there is one warning: a full disk under it is no reason to fail.
void print_log(const Program& program, const std::string& text);
void print_error(const std::string& text);
void warn(const Program& program, const std::string& message);

/// The message of the exception that is being handled.
std::string current_exception_message();

/// Runs `body`, and turns an exception or a failed print() into one message and an exit code.
int run_reporting_errors(const Program& program, const std::function<int()>& body);

/// Formats a time as "42 s", "3 min 20 s", "5 h 12 min".
std::string duration_text(double seconds);

/// Formats a count as "1 run", "2 runs".
std::string count_text(std::int64_t count, const std::string& noun);

/// Formats a list as "a, b, c", or a long one as its first six names "and 4 more".
std::string abbreviated_list(const std::vector<std::string>& names);

}  // namespace mg
