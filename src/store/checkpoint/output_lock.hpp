// Makes sure that only one job at a time writes to an output.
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

/// It creates the parts folder, and removes it again if it is empty.
///
/// Some cluster file systems have no locks, and some have locks that other nodes do not see. So the owner
/// also writes a heartbeat into the lock file every second, and a job that finds another owner there waits
/// to see whether it changes. An owner that is frozen or cut off for long enough may thus lose the lock.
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
  /// Reads the lock file, and also throws if that fails. Call it before replacing or removing files.
  void confirm_held();

 private:
  using Clock = std::chrono::steady_clock;

  void open_and_lock();
  std::string read_owner() const;
  bool wait_until_owner_is_stale() const;
  [[noreturn]] void throw_in_use() const;
  void write_owner_line();
  bool renew();

  PartsFolder folder_;
  std::optional<LockFile> file_;
  bool file_system_locks_ = true;
  std::string owner_id_;  // the start of the line that this job writes

  std::mutex heartbeat_mutex_;
  std::uint64_t heartbeats_ = 0;
  std::string new_owner_;  // set before lost_, and never changed after
  std::atomic<bool> lost_ = false;
  std::atomic<Clock::time_point> lease_end_;  // no other job can be writing before then
  std::jthread heartbeat_thread_;
};

}  // namespace mg
