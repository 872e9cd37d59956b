#pragma once

#include <map>
#include <string>
#include <vector>

#include "analysis/statistics/cell_statistics.hpp"

namespace mg {

/// Looks at each cell, and at the end says what to do about them, once for each kind of trouble.
class Advice {
 public:
  void add(const std::string& name, const CellStatistics& cell);

  /// Appends to the list.
  void warn(std::vector<std::string>& warnings) const;
  /// A line about --samples if they would help, or else nothing.
  std::string suggestion() const;

 private:
  /// The cells of one curve in m. Their names differ only between `head` and `tail`.
  struct Curve {
    std::string head, tail;
    std::vector<int> memories = {};
  };

  void add_drift(const std::string& name, const CellStatistics& cell);
  void add_gaps(const CellStatistics& cell);
  void add_crowd_errors(const std::string& name, const CellStatistics& cell);
  std::string drifting_names() const;

  std::string few_steps_;
  std::vector<std::string> capped_;
  std::vector<Curve> drifting_;  // the first few
  std::int64_t drifting_cells_ = 0;
  double largest_drift_ = 0;
  /// The columns that only some runs of a cell have: those that lack it, and all.
  std::map<std::string, std::pair<std::int64_t, std::int64_t>> gaps_;
  double largest_crowd_error_ = 0;
  std::string noisiest_cell_;
};

}  // namespace mg
