// Writes analysis.h5, in the layout that docs/reference/tables.md describes.
#pragma once

#include "analysis/output/summary.hpp"
#include "analysis/pooled_runs.hpp"
#include "store/hdf5/hdf5.hpp"

namespace mg {

/// The file is written under a temporary name, and renamed by finish().
class AnalysisFile {
 public:
  AnalysisFile(const std::filesystem::path& path, const PooledRuns& pool);

  static std::string path_of_cell(const std::string& name) { return "cells/" + name; }
  /// Fills the group of a cell, which may be in another file.
  static void store_cell(const h5::Group& group, const std::string& name, const CellStatistics& cell);

  const h5::Group& root() const { return root_; }
  void add(const std::string& name, const CellStatistics& cell) const {
    store_cell(root_.create_group(path_of_cell(name)), name, cell);
  }
  void finish(const std::vector<CellSummary>& cells, const VolatilityTable& table,
              const std::vector<std::string>& warnings);

 private:
  std::filesystem::path path_;
  TemporaryFile draft_;
  h5::Group root_;
};

}  // namespace mg
