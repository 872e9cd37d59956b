// Pools the runs of several results files, such as the shards of one job, and checks that they are
// compatible.
#pragma once

#include <deque>
#include <string>
#include <vector>

#include "store/archive.hpp"

namespace mg {

/// The finished runs of several results files, without duplicates.
///
/// There may be thousands of shards that each hold every cell. So only a few files stay open, and shards with
/// the same grid share one list of cells.
///
/// There may be thousands of shards, each with every cell. So only a few stay open, and nothing is held for
/// each pair of a shard and a cell: shards with the same cells share one list of them.
class PooledRuns {
 public:
  struct Input {
    std::string path, job_text;
    std::vector<std::string> damage;
    std::int64_t finished_units = 0, units = 0;
  };

  /// Throws InputError if a file cannot be read, or if two files measure one cell differently.
  explicit PooledRuns(const std::vector<std::string>& files, bool ignore_source = false);

  const std::vector<Input>& inputs() const { return inputs_; }
  /// Every cell of any of the jobs, in grid order. The other functions take an index into this list.
  const std::vector<Model>& cells() const { return cells_; }
  const Schedule& schedule(std::size_t cell) const { return sources_[cell].schedule; }
  /// The verdict of --settle on that schedule.
  Settled settled(std::size_t cell) const { return sources_[cell].settled; }
  std::int64_t runs(std::size_t cell) const { return sources_[cell].runs; }
  std::int64_t recorded_runs(std::size_t cell) const { return sources_[cell].recorded; }
  std::int64_t sampled_runs(std::size_t cell) const { return sources_[cell].sampled; }
  /// The number of runs that were skipped because another file has them too.
  std::int64_t duplicate_runs() const { return duplicate_runs_; }

  /// Visits the runs in order of seed and run number, so that shards give exactly the numbers of a single
  /// job.
  void read(std::size_t cell,
            const std::function<void(const RunBlock&, const std::string& file)>& visit) const;

 private:
  struct SelectedRuns {
    std::size_t archive;
    RunRange runs;
    bool recorded, sampled;
  };

  struct CellSources {
    std::vector<std::size_t> grids = {};
    Schedule schedule = {};
    std::int64_t runs = 0, recorded = 0, sampled = 0;
    Settled settled = Settled::not_requested;
  };

  std::vector<std::size_t> archives_with_cell(std::size_t cell) const;
  Settled settled_in(std::size_t cell) const;
  Schedule require_same_measurement(std::size_t cell) const;
  /// Adds the number of skipped runs to `duplicate_runs`.
  std::vector<SelectedRuns> select_runs(std::size_t cell, std::int64_t& duplicate_runs) const;
  /// Counts the cell's runs, and takes the number of samples from the files that have any.
  void count_runs(std::size_t cell);
  const Plan& plan_of(std::size_t archive) const { return archives_[archive].manifest().plan; }
  Schedule schedule_in(std::size_t archive, std::size_t cell) const {
    return archives_[archive].plan_of(cells_[cell]).schedule;
  }

  std::vector<Input> inputs_;
  mutable std::deque<Archive> archives_;  // reading opens and closes their files
  std::vector<std::vector<std::size_t>>
      archives_by_grid_;  // each entry lists the archives that have the same cells
  std::vector<Model> cells_;
  std::vector<CellSources> sources_;
  std::int64_t duplicate_runs_ = 0;
};

}  // namespace mg
