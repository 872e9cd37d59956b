#pragma once

#include <optional>
#include <string>

#include "store/fs/posix_file.hpp"

namespace mg {

/// The file in which the owner of an output signs its name, and on which it holds a flock if it can.
///
/// Each reading and writing opens the file afresh: only then does NFS promise the latest text, and send ours
/// on. Where that fails, the descriptor that holds the flock serves. On SMB no other may touch a locked file.
class LockFile {
 public:
  enum class Flock { held, held_by_another, unsupported };

  /// Makes the file if need be, and tries the flock.
  explicit LockFile(std::filesystem::path path);

  Flock flock_state() const { return flock_; }
  /// Whether the file that was opened has been deleted since.
  bool is_removed() const;

  /// The first line, which is empty if the file is gone. Nothing if it cannot be read just now.
  std::optional<std::string> signature() const;
  /// Throws FileError.
  void sign(const std::string& line) const;

 private:
  PosixFile held_;
  Flock flock_;
};

}  // namespace mg
