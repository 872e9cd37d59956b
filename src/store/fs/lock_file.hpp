// The lock file of an output: its flock, and the line that names its owner.
#pragma once

#include <optional>
#include <string>

#include "store/fs/posix_file.hpp"

namespace mg {

/// Each read and write opens the file again, because NFS only synchronises its cache at open and close. If
/// that fails, it uses the descriptor that holds the flock: SMB lets no other one touch a locked file.
class LockFile {
 public:
  enum class Flock { held, held_by_another, unsupported };

  /// Creates the file if it does not exist, and tries to take the flock.
  explicit LockFile(std::filesystem::path path);

  Flock flock_state() const { return flock_; }
  /// Whether the file that was opened has been deleted since.
  bool is_removed() const;

  /// The first line, which is empty if the file is gone. Returns nothing if it cannot be read now.
  std::optional<std::string> owner_line() const;
  /// Throws FileError.
  void write_owner_line(const std::string& line) const;

 private:
  PosixFile locked_file_;
  Flock flock_;
};

}  // namespace mg
