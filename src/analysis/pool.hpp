#pragma once

#include <deque>
#include <string>
#include <vector>

#include "store/archive.hpp"

namespace mg {

/// The finished runs of several outputs, each run once.
class Pool {
 public:
  /// Throws InputError if a file cannot be read, or if two files measure one cell differently.
  explicit Pool(const std::vector<std::string>& files);

  const std::deque<Archive>& archives() const { return archives_; }
  /// Every cell that some job plans, in grid order. The others are by index into these.
  const std::vector<Model>& cells() const { return cells_; }
  const Schedule& schedule(std::size_t cell) const { return sources_[cell].schedule; }
  std::int64_t runs(std::size_t cell) const { return sources_[cell].runs; }
  bool has_recordings(std::size_t cell) const { return sources_[cell].recorded; }
  /// Runs left out because another file has them too.
  std::int64_t repeats() const { return repeats_; }

  /// By seed and then by run, so that shards give the very numbers that one job would.
  void read(std::size_t cell, const BlockVisitor& visit) const;

 private:
  struct Stretch {
    Archive* archive;
    RunRange runs;
  };

  struct Sources {
    Schedule schedule;
    std::vector<Stretch> stretches = {};
    std::int64_t runs = 0;
    bool recorded = false;
  };

  Sources choose_runs(const Model& cell, const std::vector<Archive*>& holders);

  std::deque<Archive> archives_;
  std::vector<Model> cells_;
  std::vector<Sources> sources_;
  std::int64_t repeats_ = 0;
};

}  // namespace mg
