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

/// The last two states of each run. Only their labels are in memory.
class RunCheckpoints {
 public:
  /// It only lists the folder, so that is safe beside a running job.
  explicit RunCheckpoints(PartsFolder folder);
  /// Without the runs that are finished.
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
  /// The runs from `first` on that go on from the same file as it does, or like it from none.
  RunRange runs_with_same_checkpoint(std::uint64_t cell, std::int64_t first) const;
  /// The share of each run's steps that is saved, summed over these runs.
  double fraction_done(std::uint64_t cell, RunRange runs) const;
  /// Nothing if the file is damaged or gone.
  std::optional<std::string> read(const CheckpointId& label) const;

  /// From here on the record survives the death of the process.
  void add(std::string_view record);
  /// Removes a file that is of no use, so that its runs go on from the one before.
  void discard(const CheckpointId& label);
  /// For runs that have ended.
  void mark_finished(std::uint64_t cell, RunRange runs);
  /// Starts to sync new files, and removes those that were superseded when it last did so.
  void sync_and_prune();
  /// Removes the files whose runs have all ended. Their results must be safe on the disk.
  void remove_finished();

 private:
  using Run = std::pair<std::uint64_t, std::int64_t>;
  using File = std::shared_ptr<const CheckpointId>;

  std::filesystem::path path_of(const CheckpointId& label) const {
    return folder_.path() / label.file_name();
  }
  void enter(const CheckpointId& label);

  PartsFolder folder_;
  std::map<Run, std::vector<File>> by_run_;  // the latest first
  std::vector<File> files_;                  // one that no run shares is superseded
  std::vector<CheckpointId> superseded_;
  std::vector<std::filesystem::path> unsynced_;
  std::atomic<bool> is_closing_ = false;
  std::future<void> syncing_;
};

}  // namespace mg
