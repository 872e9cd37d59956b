#include "job/tables/omega_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "base/console.hpp"
#include "base/scanning.hpp"
#include "base/text.hpp"
#include "job/tables/table_line.hpp"
#include "job/tables/table_text.hpp"
#include "mg/limits.hpp"
#include "model/rules/choice.hpp"

namespace mg {
namespace {

/// Names such as s1, strategy_0, "Slot 2" and R1.
bool names_a_strategy(std::string_view field) {
  const std::string key = column_key(field);
  const std::string stem = key.substr(0, key.find_last_not_of("0123456789") + 1);
  return stem.starts_with("strat") || (stem != key && (stem == "s" || stem == "r" || stem == "slot"));
}

/// The strategies' columns, in the order of their numbers. A header decides the columns if it names two
/// strategies, or has nothing but one and an index.
std::vector<std::size_t> strategy_columns(const TableLine& header) {
  std::vector<std::size_t> columns;
  for (std::size_t field = 0; field < header.fields.size(); ++field) {
    if (names_a_strategy(header.fields[field])) columns.push_back(field);
  }
  const auto others =
      std::ssize(header.fields) - std::ssize(columns) - std::ranges::count_if(header.fields, names_an_index);
  const auto is_number = [](std::string_view field) { return !field.empty() && !is_word(field); };
  const bool decides = std::ranges::none_of(header.fields, is_number) && (columns.size() > 1 || others == 0);
  // Of two names such as s2 and s10, the shorter has the lower number.
  std::ranges::stable_sort(columns, {}, [&](std::size_t field) {
    const std::string key = column_key(header.fields[field]),
                      digits = key.substr(key.find_last_not_of("0123456789") + 1);
    return std::pair(digits.size(), digits);
  });
  return decides ? columns : std::vector<std::size_t>{};
}

/// Returns false unless a header names the strategies, and has one name for each cell of the first row.
bool read_named_columns(std::string_view text, OmegaFile& file) {
  TableLines lines{text};
  std::vector<int> skipped;
  TableLine header, row = lines.next();
  for (; !row.fields.empty() && strategy_columns(header).empty(); row = lines.next()) {
    if (!std::ranges::any_of(row.fields, is_word)) return false;
    header = row;
    skipped.push_back(header.number);
  }
  const std::vector<std::size_t> columns = strategy_columns(header);
  const std::size_t width = header.empty_cells + header.fields.size(),
                    row_width = row.empty_cells + row.fields.size();
  // A last column of notes may be empty, and then a cell is missing.
  if (columns.empty() || row_width > width || row_width <= header.empty_cells + std::ranges::max(columns))
    return false;
  if (std::ranges::all_of(row.fields, is_word)) return false;

  for (; !row.fields.empty(); row = lines.next()) {
    row.fields.insert(row.fields.begin(), row.empty_cells, "");
    if (row.fields.size() > width)
      file.refuse(row.number,
                  fmt::format("this row has {} entries, but the header has {}", row.fields.size(), width));
    row.fields.resize(width);
    std::vector<std::string_view> strategies(columns.size());
    std::ranges::transform(columns, strategies.begin(),
                           [&](std::size_t column) { return row.fields[header.empty_cells + column]; });
    file.add_row(strategies, row.number);
  }
  for (const std::string_view name : header.fields) {
    if (!name.empty() && !names_a_strategy(name) && !names_an_index(name))
      file.ignored_columns.emplace_back(name);
  }
  file.skipped_lines = skipped;
  return true;
}

/// The dense form, which scipy.io.mmwrite gives an array. It lists the entries column by column.
void read_matrix_market(std::string_view text, OmegaFile& file) {
  const std::string banner = lower_case(text.substr(0, text.find('\n')));
  if (!scanning::has(banner, " array ") || !scanning::has(banner, " general"))
    file.refuse(1, "of Matrix Market files, only a general array is read; save the table with numpy.savetxt");
  TableLines lines{text};
  const TableLine sizes = lines.next();
  if (sizes.fields.size() != 2)
    file.refuse(sizes.number, "a Matrix Market array gives its rows and columns here");
  const std::int64_t rows = file.require_number(sizes.fields[0], sizes.number),
                     columns = file.require_number(sizes.fields[1], sizes.number);
  NumberTable entries = file;
  for (TableLine line = lines.next(); !line.fields.empty(); line = lines.next())
    entries.add_row(line.fields, line.number);
  if (entries.columns != 1 || std::ssize(entries.table) != rows * columns)
    file.refuse(sizes.number,
                fmt::format("this Matrix Market array needs {} lines of one entry each", rows * columns));
  file.columns = static_cast<int>(columns);
  file.lines.assign(entries.lines.begin(), entries.lines.begin() + rows);
  for (std::int64_t entry = 0; entry < rows * columns; ++entry)
    file.table.push_back(entries.table[entry % columns * rows + entry / columns]);
}

}  // namespace

OmegaFile parse_omega_file(std::string_view bytes, const std::string& name) {
  const std::string text = table_text(bytes, name, limits::omega_file_bytes);
  const TableSource source{name, "strategy numbers",
                           "a strategy number, which is whole and from 0 to 2P - 1"};
  OmegaFile file{{source}, true};
  if (text.starts_with("%%MatrixMarket")) {
    read_matrix_market(text, file);
    return file;
  }
  const std::string_view unfenced = without_closing_fence(text);
  return read_named_columns(unfenced, file) ? file : OmegaFile{parse_table(unfenced, source)};
}

std::string OmegaFile::summary() const {
  return fmt::format("table of {} with s = {}; {} skipped", count_text(std::ssize(lines), "agent"), columns,
                     lines_text(skipped_lines));
}

void OmegaFile::check_against(const Model& model) const {
  if (columns != model.strategies) {
    refuse(lines[0],
           fmt::format("rows have {} numbers, but s = {}{}", columns, model.strategies,
                       columns > model.strategies ? "; remove any column that holds no strategies" : ""));
  }
  if (std::ssize(lines) != model.agents) {
    refuse(lines[std::min<std::size_t>(model.agents, lines.size() - 1)],
           fmt::format("the table has {} rows from line {} on, but N = {}{}", lines.size(), lines[0],
                       model.agents, std::ssize(lines) < model.agents ? heading : ""));
  }
  for (std::size_t entry = 0; entry < table.size(); ++entry) {
    const int agent = static_cast<int>(entry / columns), memory = memory_of(model, agent);
    if (table[entry] >= std::int64_t{2} << memory) {
      refuse(lines[agent], fmt::format("strategy {} is out of range; at m = {} they run from 0 to {}",
                                       table[entry], memory, (std::int64_t{2} << memory) - 1));
    }
  }
}

}  // namespace mg
