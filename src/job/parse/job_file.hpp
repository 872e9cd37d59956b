// Reads a job file: lines of "option = value", comments, and the embedded copies of input files.
#pragma once

#include <string>
#include <string_view>

#include "base/program.hpp"
#include "job/parse/embedded_files.hpp"

namespace mg {

/// `name` is for messages. `warnings` and `embedded` may be null. Throws InputError.
Settings parse_job_file(std::string_view bytes, const std::string& name, Warnings* warnings = nullptr,
                        EmbeddedFiles* embedded = nullptr);

}  // namespace mg
