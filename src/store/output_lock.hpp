#pragma once

#include <condition_variable>
#include <mutex>
#include <optional>
#include <string>
#include <thread>

#include "store/parts_folder.hpp"

namespace mg {

/// Keeps a second job off an output. It makes the parts folder, and removes it again if it is empty.
///
/// Some cluster file systems have no locks, and some have locks that other nodes do not see. So the owner
/// also rewrites the lock file every second, and a job that finds another's name there watches it for a
/// change.
class OutputLock {
 public:
  /// Throws if another job holds it.
  explicit OutputLock(PartsFolder folder);
  OutputLock(const OutputLock&) = delete;
  OutputLock& operator=(const OutputLock&) = delete;
  ~OutputLock();

  bool file_system_locks() const { return file_system_locks_; }

 private:
  PosixFile open_and_lock();
  std::string owner() const;
  void wait_out_owner() const;
  [[noreturn]] void refuse() const;
  void sign(std::uint64_t beat) const;

  PartsFolder folder_;
  bool file_system_locks_ = true;
  PosixFile file_;
  std::jthread heart_;
};

}  // namespace mg
