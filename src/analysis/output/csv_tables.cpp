#include "analysis/output/csv_tables.hpp"

#include <fcntl.h>
#include <fmt/compile.h>
#include <fmt/format.h>

#include "store/fs/user_file.hpp"

namespace mg {
namespace {

Row fill_row(const std::vector<RankColumn>& columns) {
  Row row;
  for (const RankColumn& column : columns) row.push_back(column.fill);
  return row;
}

}  // namespace

CsvTables::File::File(const std::filesystem::path& path)
    : path_(follow_links(path)), draft_(path_), file_(draft_.path(), O_WRONLY | O_CREAT | O_TRUNC) {}

void CsvTables::File::write_header(const std::vector<const Parameter*>& parameter_columns, const Row& row) {
  buffer_ += "cell";
  for (const Parameter* parameter : parameter_columns)
    buffer_ += "," + unique_column_name(row, parameter->name);
  for (const Field& field : row) {
    buffer_ += fmt::format(",{}", field.name);
    if (field.kind == Field::measured) buffer_ += fmt::format(",{}_err", field.name);
  }
  buffer_ += '\n';
}

void CsvTables::File::write(const std::string& prefix, const Row& row) {
  const auto put = [&](double value) {
    buffer_ += ',';
    std::array<char, 32> text{};
    if (!std::isnan(value))
      buffer_.append(text.data(), fmt::format_to(text.data(), FMT_COMPILE("{}"), value));
  };
  buffer_ += prefix;
  for (const Field& field : row) {
    put(field.estimate.value);
    if (field.kind == Field::measured) put(field.estimate.error);
  }
  buffer_ += '\n';
  if (buffer_.size() > 1 << 18) flush();
}

void CsvTables::File::flush() {
  file_.write(size_, buffer_);
  size_ += std::ssize(buffer_);
  buffer_.clear();
}

void CsvTables::File::finish() {
  flush();
  file_.sync_and_close();
  commit_file(draft_.path(), path_);
}

CsvTables::CsvTables(const std::filesystem::path& folder, const VolatilityTable& table)
    : table_(table),
      volatility_(paths_in(folder)[0]),
      ranks_(paths_in(folder)[1]),
      partners_(paths_in(folder)[2]) {
  const Model any;
  const CellStatistics empty(any, {}, 0);
  volatility_.write_header(table_.parameter_columns(), table.fields());
  ranks_.write_header(table_.parameter_columns(), fill_row(rank_columns(empty)));
  partners_.write_header(table_.parameter_columns(), partner_row(empty, 0, 0));
}

std::string CsvTables::prefix_of(const std::string& name, const Model& model) const {
  std::string prefix = name;
  for (const Parameter* parameter : table_.parameter_columns()) prefix += "," + parameter->label(model);
  return prefix;
}

void CsvTables::add(const std::string& name, const CellStatistics& cell) {
  const std::string prefix = prefix_of(name, cell.model());
  const std::vector<RankColumn> columns = rank_columns(cell);
  Row row = fill_row(columns);
  for (std::int64_t rank = 0; rank < cell.ranks(); ++rank) {
    for (std::size_t field = 0; field < row.size(); ++field) row[field].estimate = columns[field].at(rank);
    ranks_.write(prefix, row);
  }
  for (std::int64_t rank = 0; rank < cell.partner_rows(); ++rank) {
    for (std::int64_t partner = 0; partner < cell.ranks(); ++partner)
      partners_.write(prefix, partner_row(cell, rank, partner));
  }
}

void CsvTables::finish(std::span<const CellSummary> cells) {
  Row row = table_.fields();
  for (const CellSummary& cell : cells) {
    for (std::size_t field = 0; field < row.size(); ++field) row[field].estimate = cell.volatility[field];
    volatility_.write(prefix_of(cell.name, cell.model), row);
  }
  for (File* file : {&volatility_, &ranks_, &partners_}) file->finish();
}

}  // namespace mg
