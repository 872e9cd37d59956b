// Plain files, with the control over syncing that streams lack. Failures throw FileError.
#pragma once

#include <cstdint>
#include <filesystem>
#include <stdexcept>
#include <string>
#include <string_view>
#include <utility>

namespace mg {

class FileError : public std::runtime_error {
 public:
  /// "cannot <action> <path>: <cause>", where the cause is that of the number unless it is given.
  FileError(std::string_view action, const std::filesystem::path& path, int error_number,
            std::string_view cause = {});

  int error_number() const { return error_number_; }

 private:
  int error_number_;
};

class PosixFile {
 public:
  /// `flags` are those of open(2).
  PosixFile(std::filesystem::path path, int flags);
  PosixFile(PosixFile&& other) noexcept
      : path_(std::move(other.path_)), descriptor_(std::exchange(other.descriptor_, -1)) {}
  PosixFile& operator=(PosixFile&&) = delete;
  ~PosixFile();

  const std::filesystem::path& path() const { return path_; }
  int descriptor() const { return descriptor_; }
  std::int64_t size() const;
  /// Fewer bytes at the end of the file.
  std::string read(std::int64_t offset, std::int64_t count) const;
  void write(std::int64_t offset, std::string_view bytes) const;
  void sync() const;

 private:
  std::filesystem::path path_;
  int descriptor_;
};

/// Syncs `draft` and renames it, so that `path` is whole at every moment, even across a power cut. It takes
/// over the FilePermissions of the file that it replaces.
void commit_file(const std::filesystem::path& draft, const std::filesystem::path& path);

/// A file that is removed unless it has been published.
class TemporaryFile {
 public:
  /// Its name starts with `stem`, and is this process's own.
  explicit TemporaryFile(const std::filesystem::path& stem);
  TemporaryFile(const TemporaryFile&) = delete;
  TemporaryFile& operator=(const TemporaryFile&) = delete;
  ~TemporaryFile();

  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

/// Where a link leads, since a rename would replace the link. Throws InputError unless a file can go there.
std::filesystem::path output_path(const std::filesystem::path& given);

}  // namespace mg
