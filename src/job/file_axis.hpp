// Reads the files of an own game's file parameter, which are one axis of the grid.
#pragma once

#include <cstdint>
#include <string>

#include "base/program.hpp"
#include "job/file_source.hpp"
#include "model/input_file.hpp"

namespace mg {

/// Every rank holds every file of the job.
inline constexpr std::int64_t parameter_file_bytes = std::int64_t{1} << 28;

/// The files that the setting lists, named without their folders unless those tell them apart. Warns of files
/// that have the same content. Throws InputError.
InputFiles read_file_axis(const std::string& option, const Setting& setting, const FileSource& source,
                          Warnings& warnings);

}  // namespace mg
