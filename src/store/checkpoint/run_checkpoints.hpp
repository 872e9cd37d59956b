// Keeps the checkpoints of unfinished runs in the parts folder. A checkpoint is removed only after newer
// ones, or the results of its runs, have been synced.
#pragma once

#include <atomic>
#include <future>
#include <map>
#include <memory>
#include <optional>
#include <vector>

#include "store/checkpoint/checkpoint_file.hpp"
#include "store/checkpoint/parts_folder.hpp"

namespace mg {

class Archive;

/// It keeps the last two checkpoints of each run. Only their ids are in memory.
class RunCheckpoints {
 public:
  /// It only lists the folder, so it is safe beside a running job.
  explicit RunCheckpoints(PartsFolder folder);
  /// Leaves out the runs that the archive has finished.
  explicit RunCheckpoints(const Archive& archive);
  RunCheckpoints(const RunCheckpoints&) = delete;
  RunCheckpoints& operator=(const RunCheckpoints&) = delete;
  ~RunCheckpoints() { is_closing_ = true; }

  bool empty() const { return by_run_.empty(); }
  struct Totals {
    std::int64_t runs = 0;
    double part = 0;  ///< see fraction_done()
  };
  Totals totals() const;
  std::optional<CheckpointId> latest(std::uint64_t cell, std::int64_t run) const;
  /// The runs from `first` on that resume from the same checkpoint as `first`, or that likewise have none.
  RunRange runs_with_same_checkpoint(std::uint64_t cell, std::int64_t first) const;
  /// The fraction of each run's steps that is saved, summed over these runs.
  double fraction_done(std::uint64_t cell, RunRange runs) const;
  /// Returns nothing if the file is damaged or gone.
  std::optional<std::string> read(const CheckpointId& id) const;

  /// Once this returns, the record survives the end of the process.
  void add(std::string_view record);
  /// Removes an unusable checkpoint, so that its runs resume from the one before.
  void discard(const CheckpointId& id);
  void mark_finished(std::uint64_t cell, RunRange runs);
  /// Starts to sync new files in the background, and removes those that the previous sync has made obsolete.
  void sync_and_prune();
  /// Removes the files whose runs have all finished. Their results must have been synced.
  void remove_finished();
  /// Waits until every checkpoint is on the disk.
  void sync();

 private:
  using Run = std::pair<std::uint64_t, std::int64_t>;
  using File = std::shared_ptr<const CheckpointId>;

  /// A file that is yet to be synced, with the descriptor that wrote it if that is still open.
  struct UnsyncedFile {
    std::filesystem::path path;
    std::optional<PosixFile> writer = {};
  };

  std::filesystem::path path_of(const CheckpointId& id) const { return folder_.path() / id.file_name(); }
  void register_file(const CheckpointId& id, std::size_t max_per_run);
  void start_sync();

  PartsFolder folder_;
  std::map<Run, std::vector<File>> by_run_;  // the latest first
  std::vector<File> files_;                  // a file that no run refers to is superseded
  std::vector<CheckpointId> superseded_;
  std::vector<UnsyncedFile> unsynced_;
  std::atomic<bool> is_closing_ = false;
  std::future<void> syncing_;
};

}  // namespace mg
