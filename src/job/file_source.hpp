// Finds and reads the files that options name. A job file's names are looked for among its embedded copies,
// then beside it, and then in the working directory.
#pragma once

#include <cstdint>
#include <filesystem>
#include <set>
#include <string>

#include "job/parse/embedded_files.hpp"

namespace mg {

struct NamedFile {
  std::string name;  ///< The path at which it was found.
  std::string content;
  bool is_embedded = false;

  /// The name, and whether the job file's copy was read.
  std::string description() const;
};

struct FileSource {
  std::filesystem::path job_folder = {};
  EmbeddedFiles embedded = {};
  std::set<std::string> job_file_options = {};  ///< The options whose value comes from the job file.

  bool has(const std::string& option, const std::string& name) const;
  /// Throws InputError if the file cannot be read or has more than `limit` bytes.
  NamedFile read(const std::string& option, const std::string& name, std::int64_t limit) const;
};

/// The bytes of a job file. It may exceed limits::job_file_bytes only by its embedded copies.
std::string read_job_file(const std::filesystem::path& path);

}  // namespace mg
