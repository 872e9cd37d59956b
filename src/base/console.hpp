// What the programs say, and how they end.
#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "job/cli/command_line.hpp"

namespace mg {

namespace exit_code {
inline constexpr int success = 0, failure = 1, bad_input = 2, stopped = 75;
}

/// The first thing for a program to do. No file can then take the descriptor of a closed standard stream, and
/// a closed pipe or a limit on file size is an error of write(2) rather than a fatal signal.
void prepare_standard_streams();

/// For what the user asked to see. If it cannot be written, the program goes on, and run_reporting_errors
/// then fails.
void print(const std::string& text);
/// For a job's log. If it cannot be written there is one warning: a full disk under it is no reason to fail.
void print_log(const Program& program, const std::string& text);
void print_error(const std::string& text);
void warn(const Program& program, const std::string& message);

/// What the exception being handled has to say.
std::string current_exception_message();

/// Runs `body`, and turns an exception or a failed print() into one message and an exit code.
int run_reporting_errors(const Program& program, const std::function<int()>& body);

/// Prints the answer and returns true if the command asks for --help or --version.
bool handle_help_and_version(const Program& program, const CommandLine& line);

/// "42 s", "3 min 20 s", "5 h 12 min".
std::string duration_text(double seconds);

/// "1 run", "2 runs".
std::string count_text(std::int64_t count, const std::string& noun);

/// "a, b, c", or the first six "and 4 more".
std::string abbreviated_list(const std::vector<std::string>& names);

}  // namespace mg
