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

/// A job's output, open for writing. At every moment, what is on the disk lets the same job go on.
class Output {
 public:
  /// Starts the job, or takes it up again. `path` comes from output_path().
  Output(std::filesystem::path path, Manifest job, bool overwrite);

  /// What had been finished, and all that has been saved since.
  const Archive& archive() const { return archive_; }
  const RunCheckpoints& checkpoints() const { return checkpoints_; }
  const std::vector<std::string>& warnings() const { return warnings_; }

  /// `record` comes from encode_block(). Returns its runs.
  RunRange save(std::string_view record) {
    require_lock();
    const BlockLocation block = segments_.append(record);
    archive_.add(block);
    checkpoints_.mark_finished(block.cell, block.runs);
    return block.runs;
  }
  /// `record` comes from a CheckpointEncoder.
  void save_checkpoint(std::string_view record) {
    require_lock();
    checkpoints_.add(record);
  }
  void discard_checkpoint(const CheckpointId& label) {
    require_lock();
    checkpoints_.discard(label);
  }
  void start_sync() {
    require_lock();
    segments_.seal();  // first, since it waits for the results that make states superfluous
    checkpoints_.sync_and_prune();
  }
  void flush() {
    require_lock();
    segments_.flush();
    checkpoints_.remove_finished();
  }
  /// Throws if another job has taken the output over. Nothing is written or removed from then on.
  void require_lock() { lock_.require_held(); }

  /// Writes the complete file and removes the parts. Returns false, with nothing lost, if told to stop.
  bool merge(const std::function<bool()>& should_stop);

 private:
  Archive open_archive(Manifest job, bool overwrite);
  void write_file(const std::function<void(const std::filesystem::path&)>& write);
  void write_merged_file(const std::function<void()>& check_stop);
  /// Returns the warning.
  std::string move_damaged_file_away();

  std::filesystem::path path_;
  PartsFolder parts_;
  OutputLock lock_;
  FilePermissions access_;  // of the file as it was found, in case it has to go
  std::vector<std::string> warnings_;
  Archive archive_;
  SegmentWriter segments_;
  RunCheckpoints checkpoints_;
};

}  // namespace mg
