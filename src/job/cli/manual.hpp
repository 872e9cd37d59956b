// Formats a program's table of options as --help, as a man page and as a script for bash completion.
#pragma once

#include <string>

#include "base/program.hpp"

namespace mg {

std::string help_text(const Program& program);
std::string man_page(const Program& program);
std::string bash_completion(const Program& program);

}  // namespace mg
