// Plain files with checked writes, syncs and closes, and their atomic replacement. Failures throw FileError.
//
// NFS may report a failed write only at close(), or at fsync() of the descriptor that wrote. So whoever
// writes a file must call flush(), or sync_and_close(), before relying on it.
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
  /// "cannot <action> <path>: <cause>", where the default cause is the text of `error_number`.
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
  /// Another descriptor of a file that a library has opened.
  static PosixFile duplicate(int descriptor);
  PosixFile(PosixFile&& other) noexcept
      : path_(std::move(other.path_)), descriptor_(std::exchange(other.descriptor_, -1)) {}
  PosixFile& operator=(PosixFile&&) = delete;
  /// Ignores errors, so it is only for files that were read or are abandoned.
  ~PosixFile();

  const std::filesystem::path& path() const { return path_; }
  int descriptor() const { return descriptor_; }
  std::int64_t size() const;
  /// Returns fewer bytes at the end of the file.
  std::string read(std::int64_t offset, std::int64_t count) const;
  /// The same, reusing the memory of `bytes`.
  void read(std::int64_t offset, std::int64_t count, std::string& bytes) const;
  void write(std::int64_t offset, std::string_view bytes) const;
  void resize(std::int64_t size) const;
  /// Asks the kernel to start writing this range to the disk, and does not wait.
  void start_writeback(std::int64_t offset, std::int64_t count) const;
  /// Tells the kernel that this range will not be read again, so that its memory can be reused.
  void evict_from_cache(std::int64_t offset, std::int64_t count) const;
  /// Checks for the errors that close() would report, without waiting for a local disk.
  void flush() const;
  /// Waits until all that was written is on the disk.
  void sync() const;
  void sync_and_close();

 private:
  PosixFile() = default;

  std::filesystem::path path_;
  int descriptor_ = -1;
};

/// Creates or truncates a file, and returns once the bytes are on the disk.
void write_synced_file(const std::filesystem::path& path, std::string_view bytes);

/// Renames `temporary` to `path`, which is then complete at every moment, even across a power cut. The file
/// gets the permissions of the one that it replaces. Its writer must have synced and closed it.
void commit_file(const std::filesystem::path& temporary, const std::filesystem::path& path);

/// The name of a file that is removed again unless it has been passed to commit_file().
class TemporaryFile {
 public:
  /// The name starts with `stem`, and is unique to this process.
  explicit TemporaryFile(const std::filesystem::path& stem);
  TemporaryFile(const TemporaryFile&) = delete;
  TemporaryFile& operator=(const TemporaryFile&) = delete;
  ~TemporaryFile();

  const std::filesystem::path& path() const { return path_; }

 private:
  std::filesystem::path path_;
};

/// Resolves symbolic links, which a rename would replace. Throws InputError unless a file can be put there.
std::filesystem::path output_path(const std::filesystem::path& given);

}  // namespace mg
