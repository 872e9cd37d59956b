// What the programs say, and how they end.
#pragma once

#include <cstdint>
#include <functional>
#include <string>

#include "job/command_line.hpp"

namespace mg {

namespace exit_code {
inline constexpr int success = 0, failure = 1, bad_input = 2, stopped = 75;
}

/// These never throw: a full disk under the log is no reason to stop a job.
void print(const std::string& text);
void print_error(const std::string& text);
void warn(const Program& program, const std::string& message);

/// What the exception being handled has to say.
std::string current_error();

/// Runs `body`, and turns an exception into one message and an exit code.
int run_guarded(const Program& program, const std::function<int()>& body);

/// Prints the answer and returns true if the command asks for --help or --version.
bool answer_questions(const Program& program, const CommandLine& line);

/// "42 s", "3 min 20 s", "5 h 12 min".
std::string duration_text(double seconds);

/// "1 run", "2 runs".
std::string count_text(std::int64_t count, const std::string& noun);

}  // namespace mg
