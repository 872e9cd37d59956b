// Reads the job and the runs of a results.h5, in blocks that the merge and the analysis can use directly.
#pragma once

#include <functional>
#include <map>
#include <optional>

#include "job/cell_plan.hpp"
#include "store/format/manifest.hpp"
#include "store/format/run_block.hpp"
#include "store/hdf5/hdf5.hpp"

namespace mg {

using BlockVisitor = std::function<void(const RunBlock&)>;

/// A results.h5, which holds either all the runs of its job or none. A bad file throws InputError.
class ResultsReader {
 public:
  explicit ResultsReader(const std::filesystem::path& path);

  std::filesystem::path path() const { return path_; }
  const Manifest& manifest() const { return manifest_; }
  bool is_complete() const { return complete_; }
  /// The name of the cell's group in /cells, or empty if it has none.
  std::string name_of(const Model& cell) const;
  /// The schedule and the number of runs with which the cell is stored.
  CellPlan plan_of(const Model& cell) const;
  /// The stored runs of the cell, or none if they have another schedule.
  RunRange runs_of(const Model& cell, const Schedule& schedule) const;
  /// See read_pilot().
  std::vector<double> pilot_of(const Model& cell, int doublings) const;
  void read(const Model& model, RunRange runs, const BlockVisitor& visit) const;

  /// Frees the descriptor. The next read reopens the file, which is only valid if is_unchanged().
  void close() const { root_.reset(); }
  const h5::Group& root() const;
  bool is_open() const { return root_.has_value(); }
  bool is_unchanged() const;

  /// Drops the manifest's cells and texts, and shares the names of the cells with `same_grid` if they are
  /// equal.
  void release_memory(const ResultsReader* same_grid);

 private:
  [[noreturn]] void throw_damaged(const std::exception& cause) const;

  std::string path_, stamp_;
  mutable std::optional<h5::Group> root_;
  Manifest manifest_;
  bool complete_ = false;
  std::shared_ptr<const std::map<std::string, std::string>> names_;  // by cell_key
  std::map<std::string, CellPlan> decided_;                          // by cell_key, if the job has goals
};

}  // namespace mg
