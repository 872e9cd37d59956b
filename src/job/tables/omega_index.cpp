// Tells an Ω table's index from its strategies. Both are whole numbers, so the layout, the values and -s must
// decide.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <functional>

#include "job/tables/omega_file.hpp"

namespace mg {
namespace {

struct FirstColumn {
  bool distinct = false;
  bool counts = false;      ///< It is 0, 1, 2, … or 1, 2, 3, ….
  bool like_index = false;  ///< It may be such a count, shuffled or filtered.
  std::int32_t largest = 0;
};

FirstColumn first_column_of(const OmegaFile& file) {
  std::vector<std::int32_t> values;
  for (std::size_t at = 0; at < file.table.size(); at += file.columns) values.push_back(file.table[at]);
  const bool in_order = std::ranges::is_sorted(values);
  const bool reversed = std::ranges::is_sorted(values, std::greater());
  std::ranges::sort(values);
  const std::int64_t rows = std::ssize(values);
  FirstColumn column{.distinct = std::ranges::adjacent_find(values) == values.end(),
                     .largest = values.back()};
  if (!column.distinct || rows < 2) return column;

  const bool whole_count = values[0] <= 1 && column.largest - values[0] == rows - 1;
  double chance = 1;  // The probability that random strategies from this range all differ.
  for (std::int64_t row = 0; row < rows; ++row)
    chance *= 1 - static_cast<double>(row) / (column.largest + 1.0);
  column.counts = whole_count && in_order;
  column.like_index =
      column.counts || (rows > 2 && (whole_count || in_order || chance < 0.01)) || (rows > 4 && reversed);
  return column;
}

/// pandas without an index still writes the column numbers, which look like one more agent.
bool starts_with_column_numbers(const OmegaFile& file) {
  for (int column = 0; column < file.columns; ++column) {
    if (file.table[column] - column != file.table[0]) return false;
  }
  return file.table[0] <= 1;
}

/// A first row that gives the number of agents and of strategies, as programs in C and Fortran write it.
bool starts_with_counts(const OmegaFile& file) {
  return file.columns == 2 && file.table[0] == std::ssize(file.lines) - 1 && file.table[1] == 2;
}

/// N decides whether a first row that looks like a header is one. Either way it gets a warning, unless a line
/// above it shows that the header is elsewhere.
void resolve_first_row(OmegaFile& file, int agents, Warnings& warnings) {
  const bool is_count = starts_with_counts(file);
  if (!is_count && !starts_with_column_numbers(file)) return;
  const std::string_view meaning =
      is_count ? "a count of the agents and the strategies" : "a header that numbers the columns";
  const auto warn = [&](const std::string& text) {
    warnings.push_back(fmt::format("{}:{}: {}", file.name, file.lines[0], text));
  };
  if (std::ssize(file.lines) == agents + 1) {
    warn(fmt::format("this row is taken for {}; if it is an agent, pass -N {}", meaning, file.lines.size()));
    file.skipped_lines.push_back(file.lines[0]);
    file.table.erase(file.table.begin(), file.table.begin() + file.columns);
    file.lines.erase(file.lines.begin());
  } else if (file.lines[0] == 1 && file.lines.size() > 1 && file.lines[1] > 1 && file.columns > 1 &&
             (is_count || file.table[0] == 0)) {
    warn(fmt::format(
        "this row is played as an agent, but it may be {}. Remove it if it is; a header or a # comment "
        "above it says that it is not",
        meaning));
  }
}

/// Whether to remove the first column. `position` is its position in the file, from 0.
bool is_index(const OmegaFile& file, std::size_t position, const OmegaShape& shape, Warnings& warnings) {
  const IndexMark mark = position < file.marks.size() ? file.marks[position] : IndexMark::none;
  const FirstColumn column = first_column_of(file);
  // Behind an index, only an unshuffled count is a reason for doubt.
  const bool like_index = position == 0 ? column.like_index : column.counts && file.lines.size() > 2;
  const bool marked = mark == IndexMark::sure || (mark == IndexMark::likely && column.distinct);
  const bool doubtful =
      marked || like_index || mark == IndexMark::likely || (mark == IndexMark::possible && column.distinct);
  const bool too_large = column.largest >= std::int64_t{2} << shape.memory;

  const auto warn = [&](const std::string& reading) {
    warnings.push_back(fmt::format("{}:{}: column {} {}", file.name, file.lines[0], position + 1, reading));
  };
  const auto take_for_index = [&] {
    if (mark != IndexMark::sure || !column.distinct) {
      warn("is taken for an index, and is not played; " +
           (too_large ? fmt::format("at m = {} there is no strategy {}", shape.memory, column.largest)
                      : fmt::format("if it holds strategies, pass -s {}", file.columns)));
    }
    return true;
  };
  if (shape.strategies && file.columns <= *shape.strategies) {
    if (mark >= IndexMark::likely && file.columns == *shape.strategies) {
      warn(fmt::format(
          "is written as an index, but is played as a strategy because s = {}; to skip it, pass -s {}",
          file.columns, file.columns - 1));
    }
    return false;
  }
  if (shape.strategies) {
    const bool one_too_many = position == 0 && file.columns == *shape.strategies + 1;
    return (marked || (doubtful && one_too_many) || (column.distinct && too_large && one_too_many)) &&
           take_for_index();
  }
  if (marked || (like_index && too_large) ||
      (column.counts && mark == IndexMark::possible && file.lines.size() > 2))
    return take_for_index();
  if (position == 0) file.refuse_numbered_rows();
  if (doubtful) {
    warn(fmt::format(
        "may be an index, but is played as a strategy; pass -s {} to skip it, or -s {} to confirm",
        file.columns - 1, file.columns));
  }
  return false;
}

}  // namespace

void OmegaFile::refuse_numbered_rows() const {
  if (columns < 2 || lines.size() < 3 || !first_column_of(*this).counts) return;
  refuse(lines[0],
         fmt::format("the first column counts the rows; pass -s {} if it is an index, or -s {} if it "
                     "holds strategies",
                     columns - 1, columns));
}

void remove_labels(OmegaFile& file, const OmegaShape& shape, Warnings& warnings) {
  if (!file.ignored_columns.empty()) {
    warnings.push_back(fmt::format("{}: these columns are not named as strategies, and are ignored: {}",
                                   file.name, fmt::join(file.ignored_columns, ", ")));
  }
  if (file.has_only_strategies) return;
  if (file.heading_may_be_row)
    warnings.push_back(fmt::format("{}:{}: the agents start here{}", file.name, file.lines[0], file.heading));
  resolve_first_row(file, shape.agents, warnings);
  for (std::size_t position = 0; file.columns > 1 && is_index(file, position, shape, warnings); ++position)
    file.remove_column(0);
}

}  // namespace mg
