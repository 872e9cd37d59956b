// A program's option table, set out for readers.
#pragma once

#include <string>

#include "base/program.hpp"

namespace mg {

std::string help_text(const Program& program);
std::string man_page(const Program& program);
std::string bash_completion(const Program& program);

}  // namespace mg
