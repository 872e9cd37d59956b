// The writing side of a job's output: it saves finished runs and checkpoints, and merges them into the
// results file at the end.
#pragma once

#include <functional>
#include <optional>

#include "store/archive.hpp"
#include "store/checkpoint/output_lock.hpp"
#include "store/checkpoint/run_checkpoints.hpp"
#include "store/fs/user_file.hpp"

namespace mg {

/// Throws InputError, showing the difference, unless `wanted` is the archive's job or extends it.
void require_same_job(const Archive& archive, const Plan& wanted);

/// A job's output, open for writing. The job can be resumed from what is on the disk at any moment.
///
/// Once a write or a sync has failed, it removes no more files: their replacements may not be on the disk.
class Output {
 public:
  /// Starts the job, or resumes it. `path` comes from output_path().
  Output(std::filesystem::path path, Manifest job, bool overwrite);

  /// The runs that were finished before, and those that have been saved since.
  const Archive& archive() const { return archive_; }
  const RunCheckpoints& checkpoints() const { return checkpoints_; }
  const std::vector<std::string>& warnings() const { return warnings_; }

  /// `record` comes from encode_block(). Returns its runs.
  RunRange save(std::string_view record);
  /// `record` comes from a CheckpointEncoder.
  void save_checkpoint(std::string_view record);
  void discard_checkpoint(const CheckpointId& id);
  /// Starts to sync what has been saved, in the background, and removes obsolete checkpoints.
  void start_sync();
  /// Waits until all that has been saved is on the disk.
  void flush();
  /// Whether a write has failed, in which case archive() and checkpoints() may count work that is not on
  /// disk.
  bool write_has_failed() const { return write_has_failed_; }
  /// Throws if another job has taken the output over. Nothing is written or removed from then on.
  void require_lock() { lock_.require_held(); }

  /// Writes the complete file and removes the parts. Returns false, with nothing lost, if told to stop.
  bool merge(const std::function<bool()>& should_stop);

 private:
  Archive open_archive(Manifest job, bool overwrite);
  /// Runs `write` under the lock, and remembers if it fails.
  void write_parts(const std::function<void()>& write);
  void write_file(const std::function<void(const std::filesystem::path&)>& write);
  void write_merged_file(const std::function<void()>& check_stop);
  /// Returns the warning.
  std::string move_damaged_file_away();

  std::filesystem::path path_;
  PartsFolder parts_;
  OutputLock lock_;
  FilePermissions permissions_;  // of the file as it was found, for its replacement
  std::vector<std::string> warnings_;
  Archive archive_;
  SegmentWriter segments_;
  RunCheckpoints checkpoints_;
  bool write_has_failed_ = false;
};

}  // namespace mg
