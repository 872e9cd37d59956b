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

  void add(const std::string& name, const CellStatistics& cell) const;
  void finish(const std::vector<CellSummary>& cells, const VolatilityTable& table,
              const std::vector<std::string>& warnings);

 private:
  std::filesystem::path path_;
  TemporaryFile draft_;
  h5::Group root_;
};

}  // namespace mg
