#pragma once

#include <deque>
#include <string>
#include <vector>

#include "store/archive.hpp"

namespace mg {

/// The finished runs of several outputs, each run once.
///
/// There may be thousands of shards, each with every cell. So only a few stay open, and nothing is held for
/// each pair of a shard and a cell: shards with the same cells share one list of them.
class Pool {
 public:
  struct Input {
    std::string path, job_text;
    std::vector<std::string> damage;
    std::int64_t finished_units = 0, units = 0;
  };

  /// Throws InputError if a file cannot be read, or if two files measure one cell differently.
  explicit Pool(const std::vector<std::string>& files);

  const std::vector<Input>& inputs() const { return inputs_; }
  /// Every cell that some job plans, in grid order. The others are by index into these.
  const std::vector<Model>& cells() const { return cells_; }
  const Schedule& schedule(std::size_t cell) const { return sources_[cell].schedule; }
  /// What --settle says of that schedule.
  Settled settled(std::size_t cell) const { return sources_[cell].settled; }
  std::int64_t runs(std::size_t cell) const { return sources_[cell].runs; }
  std::int64_t recorded_runs(std::size_t cell) const { return sources_[cell].recorded; }
  std::int64_t sampled_runs(std::size_t cell) const { return sources_[cell].sampled; }
  /// Runs left out because another file has them too.
  std::int64_t repeats() const { return repeats_; }

  /// By seed and then by run, so that shards give the very numbers that one job would.
  void read(std::size_t cell,
            const std::function<void(const RunBlock&, const std::string& file)>& visit) const;

 private:
  struct Stretch {
    std::size_t archive;
    RunRange runs;
    bool recorded;
  };

  struct Sources {
    std::vector<std::size_t> families = {};
    Schedule schedule = {};
    std::int64_t runs = 0, recorded = 0, sampled = 0;
    Settled settled = Settled::not_requested;
  };

  std::vector<std::size_t> holders(std::size_t cell) const;
  Settled settled_in(std::size_t cell) const;
  Schedule require_same_measurement(std::size_t cell) const;
  /// Adds the runs that it leaves out to `repeats`.
  std::vector<Stretch> choose_runs(std::size_t cell, std::int64_t& repeats) const;
  /// Counts the runs, and sets the samples of the schedule, which files without any do not bind.
  void count_runs(std::size_t cell);
  const Plan& plan_of(std::size_t archive) const { return archives_[archive].manifest().plan; }
  Schedule schedule_in(std::size_t archive, std::size_t cell) const {
    return archives_[archive].plan_of(cells_[cell]).schedule;
  }

  std::vector<Input> inputs_;
  mutable std::deque<Archive> archives_;            // reading opens and closes their files
  std::vector<std::vector<std::size_t>> families_;  // of archives with the same cells
  std::vector<Model> cells_;
  std::vector<Sources> sources_;
  std::int64_t repeats_ = 0;
};

}  // namespace mg
