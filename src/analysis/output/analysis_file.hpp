#pragma once

#include "analysis/output/summary.hpp"
#include "analysis/pooled_runs.hpp"
#include "store/hdf5/hdf5.hpp"

namespace mg {

/// analysis.h5, as docs/analysis.md lays it out. It takes its name only once it is whole.
class AnalysisFile {
 public:
  AnalysisFile(const std::filesystem::path& path, const Pool& pool);

  void add(const std::string& name, const CellStatistics& cell) const;
  void finish(const std::vector<CellSummary>& cells, const VolatilityTable& table,
              const std::vector<std::string>& warnings);

 private:
  std::filesystem::path path_;
  TemporaryFile draft_;
  h5::Group root_;
};

}  // namespace mg
