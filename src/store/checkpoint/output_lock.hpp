#pragma once

#include <atomic>
#include <chrono>
#include <mutex>
#include <optional>
#include <string>
#include <thread>

#include "store/checkpoint/parts_folder.hpp"
#include "store/fs/lock_file.hpp"

namespace mg {

/// Keeps a second job off an output. It makes the parts folder, and removes it again if it is empty.
///
/// Some cluster file systems have no locks, and some have locks that other nodes do not see. So the owner
/// also signs the lock file anew every second, and a job that finds another's name there watches it for a
/// change. An owner that is frozen or cut off for long enough may thus lose the lock.
class OutputLock {
 public:
  /// Throws if another job holds it.
  explicit OutputLock(PartsFolder folder);
  OutputLock(const OutputLock&) = delete;
  OutputLock& operator=(const OutputLock&) = delete;
  ~OutputLock();

  bool file_system_locks() const { return file_system_locks_; }

  /// Throws if the lock has been lost. Cheap enough to come before every write.
  void require_held();
  /// The same, but it looks, and also throws if it cannot tell. For what replaces or removes files.
  void confirm_held();

 private:
  using Clock = std::chrono::steady_clock;

  void open_and_lock();
  std::string read_owner() const;
  bool wait_out_owner() const;
  [[noreturn]] void refuse() const;
  void sign();
  bool beat();

  PartsFolder folder_;
  std::optional<LockFile> file_;
  bool file_system_locks_ = true;
  std::string name_;  // how this job's signatures begin

  std::mutex beating_;
  std::uint64_t beats_ = 0;
  std::string new_owner_;  // is set before lost_, and then stays
  std::atomic<bool> lost_ = false;
  std::atomic<Clock::time_point> trusted_until_;  // no other job can be writing before then
  std::jthread heart_;
};

}  // namespace mg
