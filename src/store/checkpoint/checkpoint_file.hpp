// The format of a checkpoint: a file that holds the states of consecutive runs of one cell at one step.
#pragma once

#include <filesystem>
#include <optional>
#include <vector>

#include "mg/play.hpp"
#include "store/format/record.hpp"

namespace mg {

/// Identifies a checkpoint. All of it is in the file's name.
struct CheckpointId {
  std::uint64_t cell = 0;  ///< see cell_id()
  RunRange runs;
  std::int64_t step = 0, total_steps = 0;

  double fraction_done() const { return static_cast<double>(step) / static_cast<double>(total_steps); }
  std::string file_name() const;
  /// Returns nothing if it is not the name of a checkpoint.
  static std::optional<CheckpointId> of_file(const std::filesystem::path& path);
  static CheckpointId of_record(std::string_view record);
  bool operator==(const CheckpointId&) const = default;
};

/// Builds the record of a checkpoint, one run after another.
class CheckpointEncoder {
 public:
  void add(const RunState& state);
  std::int64_t runs() const { return runs_; }
  std::string finish(std::uint64_t cell, std::int64_t first_run, std::int64_t total_steps);

 private:
  Snapshot record_ = start_record();
  std::int64_t runs_ = 0, step_ = 0;
};

/// The states of these runs, which the record must hold.
std::vector<RunState> decode_checkpoint(std::string_view record, RunRange runs);

}  // namespace mg
