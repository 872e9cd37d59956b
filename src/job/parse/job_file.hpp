#pragma once

#include <string>
#include <string_view>

#include "base/program.hpp"

namespace mg {

/// Reads the bytes of an INI job file. `name` is for messages. Throws InputError.
Settings parse_job_file(std::string_view bytes, const std::string& name, Warnings* warnings = nullptr);

}  // namespace mg
