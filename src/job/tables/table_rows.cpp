// A table with a line for each row, under any titles and headers.
#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "job/tables/number_table.hpp"
#include "job/tables/table_line.hpp"

namespace mg {
namespace {

/// Whether it is a header as pandas and R print it: each name ends where its column does, and the first
/// column has none.
bool is_printed_above(const TableLine& header, const TableLine& row) {
  const std::size_t first_name = header.text.find_first_not_of(' ');
  if (row.fields.size() < 2 || first_name < row.end_of(0)) return false;
  if (row.text.find_first_of(",;\t", row.end_of(0)) != row.text.npos) return false;
  for (std::size_t field = 1; field < row.fields.size(); ++field) {
    const std::size_t end = row.end_of(field);
    if (end == 0 || end > header.text.size() || header.text[end - 1] == ' ') return false;
    if (end < header.text.size() && header.text[end] != ' ') return false;
  }
  return true;
}

/// How many columns of the row have a gap above them in the header.
std::size_t columns_under_gap(const TableLine& header, const TableLine& row) {
  if (header.empty_cells > row.empty_cells &&
      header.empty_cells + header.fields.size() == row.empty_cells + row.fields.size())
    return header.empty_cells - row.empty_cells;
  return is_printed_above(header, row) ? 1 : 0;
}

/// pandas names columns 0, 1, ... by default. Above an index, that line is shorter than the rows.
bool is_header_of_numbers(const TableLine& line, TableLines ahead) {
  TableLine row = ahead.next();
  if (row.fields.size() == 1 && is_word(row.fields[0])) row = ahead.next();  // the index's name
  if (row.fields.size() <= line.fields.size()) return false;
  bool counts = true;
  for (std::size_t i = 0; i < line.fields.size(); ++i) counts = counts && line.fields[i] == std::to_string(i);
  return counts || columns_under_gap(line, row) > 0;
}

std::vector<IndexMark> index_marks(std::span<const TableLine> headings, const TableLine& row) {
  std::vector<IndexMark> marks(row.fields.size());
  const auto raise = [&](std::size_t column, IndexMark mark) {
    marks[column] = std::max(marks[column], mark);
  };
  if (marks.size() > 1 && row.is_quoted(0) && !row.is_quoted(marks.size() - 1)) raise(0, IndexMark::sure);
  for (const TableLine& header : headings) {
    const std::size_t gap = columns_under_gap(header, row), names = header.fields.size();
    const bool of_numbers = std::ranges::none_of(header.fields, is_word);
    // One word beside a gap may be a title, put in the second column.
    for (std::size_t column = 0; column < gap; ++column)
      raise(column, names > 1 || of_numbers ? IndexMark::sure : IndexMark::possible);
    if (names + 1 == marks.size() && (names > 1 || of_numbers))
      raise(0, of_numbers ? IndexMark::sure : IndexMark::possible);
    for (std::size_t name = 0; gap + names == marks.size() && name < names; ++name) {
      if (names_an_index(header.fields[name])) raise(gap + name, IndexMark::likely);
    }
  }
  return marks;
}

bool last_heading_may_be_row(const TableLine& row, std::span<const TableLine> headings) {
  const auto is_as_long = [&](const TableLine& line) {
    return line.empty_cells + line.fields.size() == row.empty_cells + row.fields.size();
  };
  if (headings.empty() || !is_as_long(headings.back())) return false;
  const std::vector<std::string_view>& fields = headings.back().fields;
  const bool numbers_columns = fields.size() > 1 && fields[0] == "0" && fields[1] == "1";
  return !numbers_columns && !std::ranges::all_of(fields, is_word);
}

/// pandas and R print a wide table as blocks of columns, each with a header of its own.
bool starts_next_block(const TableLine& line, TableLines ahead) {
  if (!line.text.starts_with(' ')) return false;
  TableLine row = ahead.next();
  if (row.fields.size() == 1) row = ahead.next();
  return is_printed_above(line, row);
}

/// Reads up to the end or to the next block. With `named_rows`, each row starts with a name such as [1,].
NumberTable read_block(TableLines& lines, bool named_rows, const TableSource& source) {
  NumberTable block{source};
  const std::size_t names = named_rows ? 1 : 0;
  std::vector<TableLine> headings;  // The last two, since pandas prints the index's name below the header
  TableLine line = lines.next();
  for (; !line.fields.empty(); line = lines.next()) {
    const bool has_word = std::ranges::any_of(std::span(line.fields).subspan(names), is_word);
    const bool lacks_name = named_rows && (line.fields.size() < 2 || !is_word(line.fields[0]));
    if (!has_word && !lacks_name && !is_header_of_numbers(line, lines)) break;
    block.heading = fmt::format(
        "; line {}, {}, {} is taken for a heading", line.number, quote_for_message(line.text),
        has_word || is_word(line.fields[0]) ? "has a word in it and" : "is shorter than the next and");
    block.skipped_lines.push_back(line.number);
    if (headings.size() == 2) headings.erase(headings.begin());
    headings.push_back(line);
  }
  if (!named_rows && !line.fields.empty()) block.marks = index_marks(headings, line);
  block.heading_may_be_row = last_heading_may_be_row(line, headings);
  const bool has_index = named_rows || (!block.marks.empty() && block.marks[0] == IndexMark::sure);
  while (!line.fields.empty()) {
    block.add_row(std::span(line.fields).subspan(is_word(line.fields[0]) ? names : 0), line.number);
    TableLines ahead = lines;
    line = ahead.next();
    if (has_index && starts_next_block(line, ahead)) break;
    lines = ahead;
  }
  return block;
}

/// Leaves out the block's first `repeated` columns, which are the file's index again.
void append_columns(NumberTable& file, const NumberTable& block, int repeated) {
  if (block.lines.size() != file.lines.size()) {
    file.refuse(block.lines[0], fmt::format("this block of columns has {} rows, but the first has {}",
                                            block.lines.size(), file.lines.size()));
  }
  std::vector<std::int32_t> joined;
  for (std::ptrdiff_t row = 0; row < std::ssize(file.lines); ++row) {
    const auto left = file.table.cbegin() + row * file.columns,
               right = block.table.begin() + row * block.columns;
    if (!std::equal(right, right + repeated, left))
      file.refuse(block.lines[row],
                  fmt::format("this row's index differs from that of line {}", file.lines[row]));
    joined.insert(joined.end(), left, left + file.columns);
    joined.insert(joined.end(), right + repeated, right + block.columns);
  }
  file.table = std::move(joined);
  file.columns += block.columns - repeated;
}

}  // namespace

NumberTable read_table_rows(std::string_view text, const TableSource& source) {
  TableLines lines{text};
  NumberTable file = read_block(lines, false, source);
  const bool named_rows = file.lines.empty();
  if (named_rows) {
    lines = {text};
    file = read_block(lines, true, source);
  }
  while (!lines.rest.empty()) {
    const NumberTable block = read_block(lines, named_rows, source);
    if (!block.lines.empty()) append_columns(file, block, named_rows ? 0 : 1);
  }
  return file;
}

}  // namespace mg
