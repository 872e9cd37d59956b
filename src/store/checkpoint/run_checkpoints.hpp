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
class SavedStates {
 public:
  /// It only lists the folder, so that is safe beside a running job.
  explicit SavedStates(PartsFolder folder);
  /// Without the runs that are finished.
  explicit SavedStates(const Archive& archive);
  SavedStates(const SavedStates&) = delete;
  SavedStates& operator=(const SavedStates&) = delete;
  ~SavedStates() { is_closing_ = true; }

  bool empty() const { return by_run_.empty(); }
  struct MidPlay {
    std::int64_t runs = 0;
    double part = 0;  ///< see part_played()
  };
  MidPlay in_mid_play() const;
  std::optional<StateLabel> latest(std::uint64_t cell, std::int64_t run) const;
  /// The runs from `first` on that go on from the same file as it does, or like it from none.
  RunRange runs_like(std::uint64_t cell, std::int64_t first) const;
  /// The share of each run's steps that is saved, summed over these runs.
  double part_played(std::uint64_t cell, RunRange runs) const;
  /// Nothing if the file is damaged or gone.
  std::optional<std::string> read(const StateLabel& label) const;

  /// From here on the record survives the death of the process.
  void add(std::string_view record);
  /// Removes a file that is of no use, so that its runs go on from the one before.
  void discard(const StateLabel& label);
  /// For runs that have ended.
  void forget(std::uint64_t cell, RunRange runs);
  /// Starts to sync new files, and removes those that were superseded when it last did so.
  void tidy();
  /// Removes the files whose runs have all ended. Their results must be safe on the disk.
  void remove_forgotten();

 private:
  using Run = std::pair<std::uint64_t, std::int64_t>;
  using File = std::shared_ptr<const StateLabel>;

  std::filesystem::path path_of(const StateLabel& label) const { return folder_.path() / label.file_name(); }
  void enter(const StateLabel& label);

  PartsFolder folder_;
  std::map<Run, std::vector<File>> by_run_;  // the latest first
  std::vector<File> files_;                  // one that no run shares is superseded
  std::vector<StateLabel> superseded_;
  std::vector<std::filesystem::path> unsynced_;
  std::atomic<bool> is_closing_ = false;
  std::future<void> syncing_;
};

}  // namespace mg
