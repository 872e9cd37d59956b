// The names of the files in results.h5.parts, where a job keeps its work until the merge.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

#include "store/fs/posix_file.hpp"

namespace mg {

class PartsFolder {
 public:
  explicit PartsFolder(const std::filesystem::path& output) : path_(output.string() + ".parts") {}

  const std::filesystem::path& path() const { return path_; }
  std::filesystem::path lock() const { return path_ / "lock"; }
  std::filesystem::path manifest() const { return path_ / "job"; }
  /// A segment is sealed once it is synced. Before that, a kill may leave half a record at its end.
  std::filesystem::path segment(int number, bool sealed) const;

  std::vector<std::filesystem::path> files(std::string_view extension) const;
  /// In ascending order.
  std::vector<int> segment_numbers() const;
  /// Opens it whether it is sealed or not. Throws FileError if it is gone.
  PosixFile open_segment(int number) const;

  void remove_temporary_files() const;
  /// Leaves the lock, and any file that someone else put there.
  void remove_saved_work() const;

 private:
  std::filesystem::path path_;
};

}  // namespace mg
