// Rank 0's part of a parallel analysis: it puts the other ranks' cells into the output. See protocol.hpp.
#pragma once

#include <functional>
#include <map>

#include "analysis/output/analysis_file.hpp"
#include "analysis/output/csv_tables.hpp"
#include "analysis/parallel/protocol.hpp"
#include "platform/rank_group.hpp"

namespace mg::parallel {

/// Returns whether every rank sees the same runs as this one, and tells them.
bool agree_to_share(RankGroup& ranks, const PooledRuns& pool);

class CellCollector {
 public:
  struct Output {
    const AnalysisFile& file;
    CsvTables* tables;  ///< null without --csv
    const std::vector<std::string>& cell_names;
    std::function<void(std::size_t cell, CellReport)> on_report;  ///< called in the order of the cells
  };

  CellCollector(RankGroup& ranks, const PooledRuns& pool, Output output);

  bool is_own(std::size_t cell) const { return owners_[cell] == 0; }
  /// Waits until the other ranks' cells before `end` have their space, and their reports are passed on.
  void reserve_before(std::size_t end);
  /// Waits until those cells are in the files, too.
  void finish_before(std::size_t end);

 private:
  void reserve(Announcement announcement);
  void handle_next_message();

  RankGroup& ranks_;
  std::vector<int> owners_;
  Output output_;
  std::size_t next_to_reserve_ = 0, next_to_link_ = 0;
  // By cell. A worker waits for its offsets, so there is at most one announcement of each.
  std::map<std::size_t, Announcement> announced_;
  std::map<std::size_t, std::int64_t> group_addresses_;
};

}  // namespace mg::parallel
