#include "store/checkpoint/parts_folder.hpp"

#include <fcntl.h>
#include <fmt/format.h>

#include <cerrno>
#include <cstdlib>
#include <set>

#include "store/checkpoint/checkpoint_file.hpp"

namespace mg {

namespace fs = std::filesystem;

fs::path PartsFolder::segment(int number, bool sealed) const {
  return path_ / fmt::format("{:06}.{}", number, sealed ? "seg" : "open");
}

std::vector<fs::path> PartsFolder::files(std::string_view extension) const {
  std::vector<fs::path> found;
  std::error_code error;
  for (const fs::directory_entry& entry : fs::directory_iterator(path_, error)) {
    if (entry.path().extension() == extension) found.push_back(entry.path());
  }
  if (error && error.value() != ENOENT && error.value() != ENOTDIR)
    throw FileError("read", path_, error.value());
  return found;
}

std::vector<int> PartsFolder::segment_numbers() const {
  std::set<int> numbers;
  for (const bool sealed : {false, true}) {  // in the order of a running job's renames
    for (const fs::path& file : files(sealed ? ".seg" : ".open")) {
      const auto number = static_cast<int>(std::strtol(file.stem().c_str(), nullptr, 10));
      if (file == segment(number, sealed)) numbers.insert(number);
    }
  }
  return {numbers.begin(), numbers.end()};
}

PosixFile PartsFolder::open_segment(int number) const {
  try {
    return {segment(number, false), O_RDONLY};
  } catch (const FileError& error) {
    if (error.error_number() != ENOENT) throw;
    return {segment(number, true), O_RDONLY};
  }
}

void PartsFolder::remove_temporary_files() const {
  for (const fs::path& file : files(".tmp")) fs::remove(file);
}

void PartsFolder::remove_saved_work() const {
  for (const fs::path& file : files(".state")) {
    if (CheckpointId::of_file(file)) fs::remove(file);
  }
  for (const int number : segment_numbers()) {
    for (const bool sealed : {false, true}) fs::remove(segment(number, sealed));
  }
  fs::remove(manifest());
}

}  // namespace mg
