// Splits a program's arguments into settings and operands, and quotes them again for the record.
#pragma once

#include <string>
#include <vector>

#include "base/program.hpp"

namespace mg {

struct CommandLine {
  Settings settings;
  std::vector<std::string> operands;
};

/// `arguments` excludes the program's name. Throws InputError.
CommandLine parse_command_line(const Program& program, const std::vector<std::string>& arguments);

/// Prints the answer and returns true if the command asks for --help or --version.
bool handle_help_and_version(const Program& program, const CommandLine& line);

/// The command as it could be typed again.
std::string shell_command(const Program& program, const std::vector<std::string>& arguments);

}  // namespace mg
