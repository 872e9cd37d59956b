#include "job/file_source.hpp"

#include <fstream>
#include <system_error>

#include "base/home_path.hpp"
#include "base/quoted_name.hpp"
#include "base/text.hpp"
#include "mg/limits.hpp"

namespace mg {
namespace {

const std::string* embedded_copy(const FileSource& source, const std::string& option,
                                 const std::string& name) {
  const auto copy = source.embedded.find({option, name});
  return source.job_file_options.contains(option) && copy != source.embedded.end() ? &copy->second : nullptr;
}

std::filesystem::path path_to(const FileSource& source, const std::string& option, const std::string& name) {
  std::filesystem::path beside = source.job_folder / expand_home(name);
  std::error_code unreadable;
  if (source.job_file_options.contains(option) && std::filesystem::exists(beside, unreadable)) return beside;
  return expand_home(name);
}

}  // namespace

std::string NamedFile::description() const {
  // A name that is not printable UTF-8 is shown with escapes.
  const std::string quoted = quote_name(name), shown = quoted.starts_with('$') ? quoted : name;
  return is_embedded ? "the job file's copy of " + shown : shown;
}

bool FileSource::has(const std::string& option, const std::string& name) const {
  std::error_code unreadable;
  return embedded_copy(*this, option, name) ||
         std::filesystem::exists(path_to(*this, option, name), unreadable);
}

NamedFile FileSource::read(const std::string& option, const std::string& name, std::int64_t limit) const {
  if (const std::string* copy = embedded_copy(*this, option, name)) return {name, *copy, true};
  const std::filesystem::path path = path_to(*this, option, name);
  return {path.string(), read_file(path, limit)};
}

std::string read_job_file(const std::filesystem::path& path) {
  constexpr std::int64_t bytes_with_copies = std::int64_t{1} << 32;
  std::string start(limits::job_file_bytes, '\0');
  std::error_code unreadable;
  // A pipe can be read only once.
  if (std::filesystem::is_regular_file(path, unreadable))
    std::ifstream(path, std::ios::binary).read(start.data(), std::ssize(start));
  const bool has_copies = start.find("\n| ") != std::string::npos;
  return read_file(path, has_copies ? bytes_with_copies : limits::job_file_bytes);
}

}  // namespace mg
