// Writes volatility.csv, ranks.csv and partners.csv.
#pragma once

#include <filesystem>
#include <functional>
#include <string>
#include <utility>

#include "analysis/output/summary.hpp"
#include "store/fs/posix_file.hpp"

namespace mg {

/// The files are written under temporary names, and renamed by finish().
class CsvTables {
 public:
  static std::array<std::filesystem::path, 3> paths_in(const std::filesystem::path& folder) {
    return {folder / "volatility.csv", folder / "ranks.csv", folder / "partners.csv"};
  }

  CsvTables(const std::filesystem::path& folder, const VolatilityTable& table);

  /// Takes some whole lines of table 0, which is ranks.csv, or of table 1, which is partners.csv.
  using Sink = std::function<void(int table, std::string_view lines)>;
  /// Formats the rows that a cell adds to those two tables.
  static void format_cell(const std::string& name, const CellStatistics& cell, const VolatilityTable& table,
                          const Sink& sink);

  void add(const std::string& name, const CellStatistics& cell);
  /// Leaves room in one of the two tables for lines that another rank formats, and returns their offset.
  std::int64_t reserve(int table, std::int64_t bytes) { return cell_table(table).reserve(bytes); }
  void write(int table, std::int64_t offset, std::string_view lines) {
    cell_table(table).write(offset, lines);
  }
  /// Writes volatility.csv.
  void finish(std::span<const CellSummary> cells);

 private:
  class File {
   public:
    explicit File(const std::filesystem::path& path);

    std::int64_t reserve(std::int64_t bytes) { return std::exchange(size_, size_ + bytes); }
    void write(std::int64_t offset, std::string_view text) const { file_.write(offset, text); }
    void append(std::string_view text) { write(reserve(std::ssize(text)), text); }
    void finish();

   private:
    std::filesystem::path path_;
    TemporaryFile draft_;
    PosixFile file_;
    std::int64_t size_ = 0;
  };

  File& cell_table(int table) { return table == 0 ? ranks_ : partners_; }

  const VolatilityTable& table_;
  File volatility_, ranks_, partners_;
};

}  // namespace mg
