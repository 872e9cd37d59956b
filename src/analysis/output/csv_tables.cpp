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

std::string header_line(const VolatilityTable& table, const Row& row) {
  std::string line = "cell";
  for (const Parameter* parameter : table.parameter_columns())
    line += "," + unique_column_name(row, parameter->name);
  for (const Field& field : row) {
    line += fmt::format(",{}", field.name);
    if (field.kind == Field::measured) line += fmt::format(",{}_err", field.name);
  }
  return line + '\n';
}

/// The columns that every row of the cell starts with.
std::string prefix_of(const VolatilityTable& table, const std::string& name, const Model& model) {
  std::string prefix = name;
  for (const Parameter* parameter : table.parameter_columns()) prefix += "," + parameter->label(model);
  return prefix;
}

/// Formats rows, and passes them on in large blocks.
class LineBuffer {
 public:
  explicit LineBuffer(std::function<void(std::string_view)> sink) : sink_(std::move(sink)) {}

  void add(const std::string& prefix, const Row& row) {
    text_ += prefix;
    for (const Field& field : row) {
      add_value(field.estimate.value);
      if (field.kind == Field::measured) add_value(field.estimate.error);
    }
    text_ += '\n';
    if (text_.size() > 1 << 18) flush();
  }

  void flush() {
    sink_(text_);
    text_.clear();
  }

 private:
  void add_value(double value) {
    text_ += ',';
    std::array<char, 32> digits{};
    if (!std::isnan(value))
      text_.append(digits.data(), fmt::format_to(digits.data(), FMT_COMPILE("{}"), value));
  }

  std::function<void(std::string_view)> sink_;
  std::string text_;
};

}  // namespace

CsvTables::File::File(const std::filesystem::path& path)
    : path_(follow_links(path)), draft_(path_), file_(draft_.path(), O_WRONLY | O_CREAT | O_TRUNC) {}

void CsvTables::File::finish() {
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
  volatility_.append(header_line(table, table.fields()));
  ranks_.append(header_line(table, fill_row(rank_columns(empty))));
  partners_.append(header_line(table, partner_row(empty, 0, 0)));
}

void CsvTables::format_cell(const std::string& name, const CellStatistics& cell, const VolatilityTable& table,
                            const Sink& sink) {
  const std::string prefix = prefix_of(table, name, cell.model());
  LineBuffer ranks(std::bind_front(sink, 0)), partners(std::bind_front(sink, 1));
  const std::vector<RankColumn> columns = rank_columns(cell);
  Row row = fill_row(columns);
  for (std::int64_t rank = 0; rank < cell.ranks(); ++rank) {
    for (std::size_t field = 0; field < row.size(); ++field) row[field].estimate = columns[field].at(rank);
    ranks.add(prefix, row);
  }
  ranks.flush();
  for (std::int64_t rank = 0; rank < cell.partner_rows(); ++rank) {
    for (std::int64_t partner = 0; partner < cell.ranks(); ++partner)
      partners.add(prefix, partner_row(cell, rank, partner));
  }
  partners.flush();
}

void CsvTables::add(const std::string& name, const CellStatistics& cell) {
  format_cell(name, cell, table_,
              [&](int table, std::string_view lines) { cell_table(table).append(lines); });
}

void CsvTables::finish(std::span<const CellSummary> cells) {
  LineBuffer lines([&](std::string_view text) { volatility_.append(text); });
  Row row = table_.fields();
  for (const CellSummary& cell : cells) {
    for (std::size_t field = 0; field < row.size(); ++field) row[field].estimate = cell.volatility[field];
    lines.add(prefix_of(table_, cell.name, cell.model), row);
  }
  lines.flush();
  for (File* file : {&volatility_, &ranks_, &partners_}) file->finish();
}

}  // namespace mg
