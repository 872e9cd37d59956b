// Collects the values of options, from the command line or from a job file.
#pragma once

#include "base/program.hpp"

namespace mg {

/// Expands a leading ~ in a path. Throws InputError if the option already has another value.
void add_setting(Settings& settings, const Option& option, Setting setting);

}  // namespace mg
