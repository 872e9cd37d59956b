// Writes volatility.csv, ranks.csv and partners.csv.
#pragma once

#include <filesystem>
#include <string>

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

  /// Writes the cell's rows of ranks.csv and partners.csv.
  void add(const std::string& name, const CellStatistics& cell);
  /// Writes volatility.csv.
  void finish(std::span<const CellSummary> cells);

 private:
  class File {
   public:
    explicit File(const std::filesystem::path& path);

    void write_header(const std::vector<const Parameter*>& parameter_columns, const Row& row);
    void write(const std::string& prefix, const Row& row);
    void finish();

   private:
    void flush();

    std::filesystem::path path_;
    TemporaryFile draft_;
    PosixFile file_;
    std::string buffer_;
    std::int64_t size_ = 0;
  };

  /// The columns that every row of the cell starts with.
  std::string prefix_of(const std::string& name, const Model& model) const;

  const VolatilityTable& table_;
  File volatility_, ranks_, partners_;
};

}  // namespace mg
