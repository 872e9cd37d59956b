// The warnings of mg_analyze about the quality of the data.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "analysis/statistics/cell_statistics.hpp"
#include "mg/snapshot.hpp"

namespace mg {

/// What may be wrong with one cell.
struct CellFindings {
  struct MissingValues {
    std::string column;
    std::int64_t runs_without = 0, runs = 0;

    void snapshot(Snapshot& state) { state(column, runs_without, runs); }
  };

  std::int64_t steps = 0;
  bool drifts = false, reached_cap = false;
  double variance_ratio = 1;  ///< of the second half of the measured steps to the first
  double crowd_error = 0;  ///< the relative error of Eq. 13 or of the peak of f, if --samples would reduce it
  std::int64_t runs_without_net_crowds = 0;
  std::vector<MissingValues> missing_values;  ///< of the columns that only some runs have

  void snapshot(Snapshot& state) {
    state(steps, drifts, reached_cap, variance_ratio, crowd_error, runs_without_net_crowds, missing_values);
  }
};

CellFindings inspect(const CellStatistics& cell);

/// Collects the findings of each cell, and at the end gives one warning for each kind of problem.
class Diagnostics {
 public:
  void add(const std::string& name, const Model& model, const CellFindings& findings);

  /// Appends the warnings to the list.
  void warn(std::vector<std::string>& warnings) const;
  /// Advice to use --samples if they would help, and otherwise an empty string.
  std::string suggestion() const;

 private:
  /// The cells of one curve in m. Their names differ only between `head` and `tail`.
  struct Curve {
    std::string head, tail;
    std::vector<int> memories = {};
  };

  void add_drift(const std::string& name, int memory, double ratio);
  std::string drifting_names() const;

  std::string steps_warning_;
  std::vector<std::string> capped_;
  std::vector<Curve> drifting_;  // the first few
  std::int64_t drifting_cells_ = 0;
  double largest_variance_ratio_ = 1;  // of the second half to the first; the one furthest from 1
  std::int64_t runs_without_net_crowds_ = 0;
  /// For each column that only some runs of a cell have: the number of runs without it, and of all runs.
  std::map<std::string, std::pair<std::int64_t, std::int64_t>> missing_values_;
  double largest_crowd_error_ = 0;
  std::string noisiest_cell_;
};

}  // namespace mg
