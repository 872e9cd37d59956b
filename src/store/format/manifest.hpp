// The description of a job that is saved in its parts folder and sent to the workers.
#pragma once

#include <filesystem>
#include <string>
#include <string_view>

#include "job/plan.hpp"
#include "mg/play.hpp"

namespace mg {

/// The job that an output belongs to.
struct Manifest {
  Plan plan;
  std::string job_text, command_line, start_time;
  int ranks = 1;
  int stream_version = mg::stream_version;
  bool overwrites = false;  ///< whether repeating the command would delete the saved runs

  /// Frees the cells and the texts.
  void release_memory() {
    plan.cells = std::vector<Model>();
    for (std::string* text : {&job_text, &command_line, &start_time}) std::string().swap(*text);
  }
};

std::string encode_manifest(const Manifest& manifest);
/// The checksum of the record must have been verified.
Manifest decode_manifest(std::string_view record);

/// Throws InputError if a later release wrote the file.
void require_known_format(const std::filesystem::path& path, std::int64_t format);

/// ISO 8601, in UTC.
std::string utc_timestamp();

}  // namespace mg
