// Reads the finished runs of a job, whether it is complete, stopped or still running.
#pragma once

#include <optional>
#include <unordered_map>

#include "store/cell_planner.hpp"
#include "store/checkpoint/segments.hpp"
#include "store/results/results_reader.hpp"

namespace mg {

/// All the finished runs of one output: those in the file and those in its segments. It only reads, so it is
/// safe beside a running job.
class Archive {
 public:
  static bool exists(const std::filesystem::path& output);

  /// Throws InputError if there is no such job. If only segments are left, they must belong to `expected`.
  explicit Archive(const std::filesystem::path& output, const Manifest* expected = nullptr);

  std::filesystem::path path() const { return path_; }
  const Manifest& manifest() const { return manifest_; }
  /// Whether the file alone holds the whole job.
  bool is_complete() const;
  /// One line for each damaged file.
  const std::vector<std::string>& damage_warnings() const { return damage_warnings_; }
  /// Whether the results file exists but had to be ignored.
  bool file_is_damaged() const { return file_is_damaged_; }

  /// The name of the cell's group in the file, which the user may have changed. Empty if it has none.
  std::string stored_name(const Model& cell) const { return file_ ? file_->name_of(cell) : ""; }
  /// The cell's schedule and runs, as far as the finished runs decide them.
  CellPlan plan_of(const Model& cell) const;
  /// The finished runs of plan_of(cell).
  RunSet finished(const Model& cell) const;
  /// All the runs that have been saved under a schedule, including pilot runs and speculative ones.
  RunSet finished(const Model& cell, const Schedule& schedule) const;
  std::int64_t finished_units() const;
  /// The job's work units. While a cell is undecided, this is an estimate that exceeds finished_units().
  std::int64_t units() const;
  /// `cell` is a cell_id().
  std::vector<RunRange> runs_in_segments(std::uint64_t cell) const;

  /// Visits these runs once each, in ascending order. They must be finished.
  void read(const Model& cell, const Schedule& schedule, RunRange runs, const BlockVisitor& visit);
  void read(const Model& cell, RunRange runs, const BlockVisitor& visit) {
    read(cell, plan_of(cell).schedule, runs, visit);
  }
  /// Implements a RunValueSource.
  RunValues judged_values(const Model& cell, int doublings, std::int64_t runs) {
    return planner_.judged_values(*this, cell, doublings, runs);
  }
  std::vector<double> stored_pilot(const Model& cell, int doublings) const;

  /// The job must be this one, or one that extends it.
  void extend_to(Manifest job);
  /// Registers a block that was saved after the archive was opened.
  void add(const BlockLocation& block);
  /// The file as it is now, which the user may have changed while the job ran. Null if it is gone or damaged.
  const ResultsReader* current_file();

  /// Lets a program hold thousands of archives. Afterwards the manifest has neither cells nor texts, and only
  /// plan_of(), finished() and read() may be called. `same_grid` has the same cells, or is null.
  void release_memory(const Archive* same_grid);
  /// From here on, read() frees the page cache of the segments that it has read. The merge then writes into
  /// that memory, which is much cheaper than into fresh pages.
  void evict_after_reading() { evicts_ = true; }
  /// The next read() opens the file again.
  void close_file();

 private:
  std::optional<Manifest> read_saved_manifest();
  void scan_segments();
  void start_planner();
  void open_file(bool is_optional);
  void require_file_of(const Manifest& job) const;
  void require_segments_of(const Manifest* job) const;
  void read_from_file(const Model& cell, const Schedule& schedule, RunRange& runs, const BlockVisitor& visit);
  void read_from_merged_file(const Model& cell, const Schedule& schedule, RunRange& runs,
                             const BlockVisitor& visit);
  void read_from_segments(const Model& cell, const Schedule& schedule, RunRange runs,
                          const BlockVisitor& visit);
  PartsFolder parts() const { return PartsFolder(path_); }

  std::string path_;
  Manifest manifest_;
  std::unique_ptr<ResultsReader> file_;
  std::unique_ptr<ResultsReader> merged_file_;  // if a running job has replaced file_ meanwhile
  bool file_is_damaged_ = false, evicts_ = false;
  std::unordered_map<std::uint64_t, std::vector<BlockLocation>> blocks_;  // by cell_id
  std::unordered_map<std::uint64_t, RunSet> saved_runs_;                  // in those blocks
  CellPlanner planner_;
  std::vector<std::string> damage_warnings_;
};

}  // namespace mg
