// Reads an edge list that declares no format. It finds the header and the first row, lets the header decide
// the columns, and then requires every later line to be a link. docs/reference/input.md states the rules.
#include <fmt/format.h>

#include <algorithm>
#include <span>
#include <utility>

#include "base/scanning.hpp"
#include "base/text.hpp"
#include "job/graphs/edge_columns.hpp"
#include "job/graphs/edge_list.hpp"
#include "job/parse/values.hpp"
#include "job/tables/number_table.hpp"
#include "job/tables/table_line.hpp"
#include "mg/error.hpp"

namespace mg {
namespace {

constexpr std::string_view header_advice =
    "a header such as source,target,time says which columns are the agents";

struct Line {
  int number = 0;
  std::string_view text;
};

bool is_number(std::string_view cell) { return to_number(cell).has_value(); }
bool has_no_words(const Cells& cells) { return std::ranges::none_of(cells, is_word); }
bool has_no_numbers(const Cells& cells) { return std::ranges::none_of(cells, is_number); }
bool starts_like_link(const Cells& cells) {
  return cells.size() > 1 && is_number(cells[0]) && is_number(cells[1]);
}

/// A name and two agents. If the last number were 1, it would more likely be the weight of a named agent's
/// link.
bool is_labelled_link(const Cells& cells) {
  return cells.size() == 3 && is_word(cells[0]) && is_number(cells[1]) && is_number(cells[2]) &&
         to_number(cells[2]) != 1;
}

/// 0, 1 or 0, 1, 2, which pandas writes as the header of columns without names.
bool numbers_the_columns(const Cells& cells) {
  return cells == Cells{"0", "1"} || cells == Cells{"0", "1", "2"};
}

/// Whether the header leaves room for an index: by an empty first cell, or as pandas and R print a table.
bool has_gap_above(const Line& header, const Line& row) {
  const char separator = cell_separator(header.text);
  if (separator != ' ')
    return all_cells(header.text, separator)[0].empty() && !all_cells(row.text, separator)[0].empty();
  return header.text.starts_with(' ') && header.text.find_last_not_of(' ') == row.text.find_last_not_of(' ');
}

/// R quotes the names of its rows, and not its numbers.
bool has_quoted_index(const Line& row) {
  return trim(row.text).starts_with('"') && !trim(row.text).ends_with('"');
}

class PlainReader {
 public:
  PlainReader(std::string_view text, EdgeList& list) : list_(list) { collect_lines(text); }

  void read() {
    if (!find_named_header()) skip_titles();
    if (rows_.empty()) {
      throw InputError(
          fmt::format("{} has no rows of agents' numbers. If the agents have names, {}", list_.name,
                      conversion_advice(fmt::format(
                          "nx.convert_node_labels_to_integers(nx.read_edgelist(\"{}\"))", list_.name))));
    }
    if (!header_) read_numeric_headings();
    if (!header_ && last_comment_) use_comment_as_header();
    if (!header_ || !use_header()) use_positions();
    for (const Line& row : rows_) add_row(row);
    if (!header_) check_first_link();
  }

 private:
  void collect_lines(std::string_view text) {
    for (int number = 1; !text.empty(); ++number) {
      const std::string_view whole = take_line(text);
      std::string_view line = trim(whole).starts_with('%') ? "" : without_comment(whole);
      const std::string_view start = trim(line);
      if (start.empty() && !trim(whole).empty() && lines_.empty())
        read_leading_comment({number, trim(whole)});
      const bool is_decoration = start.starts_with("```") || start.starts_with("[,") ||
                                 (start.starts_with('[') && start.ends_with(" columns]"));
      if (const std::size_t label = line.find(",]"); start.starts_with('[') && label != line.npos)
        line.remove_prefix(label + 2);  // R's [1,]
      if (start.starts_with('(') && start.ends_with(')'))
        line = start.substr(1, start.size() - 2);  // A tuple
      const bool is_empty = line.find_first_of("0123456789") == line.npos && filled_cells(line).empty();
      if (!is_decoration && !is_empty) lines_.push_back({number, line});
    }
    rows_ = lines_;
  }

  void read_leading_comment(Line comment) {
    comment.text = trim(comment.text.substr(1));
    last_comment_ = comment;
    for (const int first : {0, 1}) {
      if (lower_case(comment.text) == fmt::format("numbered from {}", first)) list_.first_agent = first;
    }
  }

  Cells cells_at(std::size_t row) const {
    return row < rows_.size() ? filled_cells(rows_[row].text) : Cells{};
  }

  Line skip_line() {
    const Line line = rows_.front();
    list_.skipped_lines.push_back(line.number);
    rows_ = rows_.subspan(1);
    return line;
  }

  void skip_with_warning(std::string_view meaning) {
    const Line line = skip_line();
    list_.warn(line.number,
               fmt::format("line {}, {}, is taken for {}, and is skipped; mend it if it is a link, and "
                           "otherwise start it with #",
                           line.number, quote_for_message(trim(line.text)), meaning));
  }

  /// pandas prints the name of the index on a line of its own below the header.
  void take_header() {
    header_ = skip_line();
    if (const Cells next = cells_at(0);
        next.size() == 1 && is_word(next[0]) && header_->text.starts_with(' '))
      skip_line();
  }

  /// Looks for a header that names both ends, below titles and at most one line of counts.
  bool find_named_header() {
    constexpr std::size_t max_titles = 50;
    int numeric_lines = 0;
    for (std::size_t row = 0; row < std::min(rows_.size(), max_titles) && numeric_lines < 2; ++row) {
      const std::string_view text = rows_[row].text;
      numeric_lines += has_no_words(cells_at(row)) || starts_like_link(cells_at(row));
      const std::optional<EdgeColumns> columns = columns_by_name(all_cells(text, cell_separator(text)));
      // In a title such as "Links from A to B", other words stand between the names.
      const bool is_title =
          columns && cell_separator(text) == ' ' &&
          std::max(columns->source, columns->target) >= std::max<std::size_t>(cells_at(row + 1).size(), 2);
      if (!columns || is_title) continue;
      for (; row > 0; --row) skip_title();
      take_header();
      return true;
    }
    return false;
  }

  void skip_title() {
    const Cells cells = cells_at(0);
    if (has_no_words(cells) || (!has_no_numbers(cells) && cells.size() <= 3)) {
      skip_with_warning("a heading");
    } else {
      skip_line();
    }
  }

  /// Skips the lines above the first row. The last of them is the header if it has no numbers.
  void skip_titles() {
    std::size_t first = 0;
    while (first < rows_.size() && !is_first_row(first)) ++first;
    if (first == rows_.size()) {
      const auto is_labelled = [](const Line& row) { return is_labelled_link(filled_cells(row.text)); };
      first = std::ranges::find_if(rows_, is_labelled) - rows_.begin();
    }
    if (first == rows_.size()) rows_ = {};
    if (first == 0 || rows_.empty()) return;
    const std::size_t width = cells_at(first).size();
    // Several lines of names in the shape of the rows are links between named agents.
    const bool has_named_links = first > 1 && cells_at(first - 1).size() == width &&
                                 cells_at(first - 2).size() == width &&
                                 cell_separator(rows_[first - 2].text) == cell_separator(rows_[first].text);
    for (; first > 0; --first) {
      if (has_named_links && first == 2) {
        skip_with_warning("a title");
      } else if (first == 1 && has_no_numbers(cells_at(0))) {
        header_ = skip_line();
      } else {
        skip_title();
      }
    }
  }

  /// A row with a word among its agents counts too if it is in the place of the first row, below a header.
  bool is_first_row(std::size_t row) const {
    const Cells cells = cells_at(row);
    if (has_no_words(cells) || starts_like_link(cells)) return true;
    if (row == 0 || has_no_numbers(cells) || !has_no_numbers(cells_at(row - 1))) return false;
    if (row + 1 < rows_.size() && has_no_numbers(cells_at(row + 1))) return false;
    const bool is_as_wide =
        cells.size() == cells_at(row - 1).size() && cells.size() == cells_at(row + 1).size();
    return is_as_wide || has_gap_above(rows_[row - 1], rows_[row]);
  }

  /// Skips the counts and the column numbers that cannot be links.
  void read_numeric_headings() {
    for (int line = 0; line < 2 && rows_.size() > 1 && cells_at(0).size() == 1 && is_number(cells_at(0)[0]);
         ++line)
      skip_with_warning("a count");
    if (rows_.size() < 2) return;
    const Cells first = cells_at(0), second = cells_at(1);
    const bool counts_rows = to_number(first.back()) == static_cast<double>(rows_.size() - 1);
    const std::size_t next_row = second.size() == 1 && is_word(second[0]) && rows_.size() > 2 ? 2 : 1;
    if (numbers_the_columns(first) && second.size() != first.size() &&
        has_gap_above(rows_[0], rows_[next_row])) {
      take_header();
    } else if (numbers_the_columns(first) && first.size() == 3 && second.size() == 3 &&
               to_number(second[2]) == 1) {
      skip_with_warning("a header of column numbers");
    } else if (counts_rows && (first.size() == 3 ? first[0] == first[1] && first[2] != "1"
                                                 : first.size() == 2 && all_rows_are_weighted(1))) {
      skip_with_warning("a count of the agents and the links");
    }
  }

  /// numpy.savetxt and SNAP write the header as a comment.
  void use_comment_as_header() {
    const Cells names = filled_cells(last_comment_->text);
    if (names.size() == cells_at(0).size() && columns_by_name(names)) header_ = last_comment_;
  }

  bool all_rows_are_weighted(std::size_t first_row) const {
    return std::ranges::all_of(rows_.subspan(first_row), [](const Line& row) {
      const Cells cells = filled_cells(row.text);
      return cells.size() == 3 && to_number(cells[2]) == 1;
    });
  }

  bool first_column_counts_rows() const {
    const std::optional<double> start = to_number(cells_at(0)[0]);
    if (rows_.size() < 2 || !start || (*start != 0 && *start != 1)) return false;
    for (std::size_t row = 1; row < rows_.size(); ++row) {
      if (to_number(cells_at(row)[0]) != *start + static_cast<double>(row)) return false;
    }
    return true;
  }

  /// Tabs that only align the columns give more cells than the header has.
  Cells cells_of(const Line& row) const {
    Cells cells = all_cells(row.text, separator_);
    if (separator_ == '\t' && cells.size() > width_) cells = filled_cells(row.text);
    while (cells.size() > width_ && cells.back().empty()) cells.pop_back();
    return cells;
  }

  /// Returns false if the header does not decide the columns, and may be a mere title.
  bool use_header() {
    const char separator = cell_separator(header_->text);
    separator_ = scanning::has(rows_[0].text, {&separator, 1}) ? separator : ' ';
    Cells names = all_cells(header_->text, separator_);
    while (names.back().empty()) names.pop_back();
    width_ = names.size();
    const Cells row = cells_of(rows_[0]);
    if (row.size() > names.size() && has_unnamed_index(row.size() - names.size()))
      names.insert(names.begin(), row.size() - names.size(), "");
    width_ = names.size();

    std::optional<EdgeColumns> columns = columns_by_name(names);
    const bool is_named = columns.has_value();
    // Three words above rows that end in a weight of 1 may be a title.
    const bool may_be_title = separator_ == ' ' && !names[0].empty() && all_rows_are_weighted(0);
    if (!is_named && !may_be_title && row.size() >= width_) columns = columns_by_elimination(names, row);
    if (!columns) return false;
    const std::size_t last_needed = std::max({columns->source, columns->target, columns->weight.value_or(0)});
    if (separator_ == ' ' && last_needed >= std::max<std::size_t>(row.size(), 2)) return false;
    columns_ = *columns;
    note_ignored_columns(names, row, is_named);
    if (row.size() == width_ + 1 && !columns_.weight && !ends_with_text_) columns_.weight = width_++;
    return true;
  }

  /// For rows that have this many cells more than the header has names.
  bool has_unnamed_index(std::size_t extra_cells) {
    if (has_quoted_index(rows_[0]) || has_gap_above(*header_, rows_[0])) return true;
    if (extra_cells > 1 || !first_column_counts_rows() || all_rows_are_weighted(0)) return false;
    list_.warn(rows_[0].number,
               "the first column counts the rows and has no name, so it is taken for an index");
    return true;
  }

  /// Warns of a column that might have had a say in who is linked.
  void note_ignored_columns(const Cells& names, const Cells& row, bool ends_are_named) {
    for (std::size_t column = 0; column < names.size(); ++column) {
      if (column == columns_.source || column == columns_.target || column == columns_.weight ||
          names[column].empty())
        continue;
      list_.ignored_columns.emplace_back(names[column]);
      const bool has_number = column < row.size() && is_number(row[column]);
      ends_with_text_ = separator_ == ' ' && column + 1 == names.size() && !has_number;
      const bool may_be_agent =
          !ends_are_named && column < columns_.target && !is_attribute_name(names[column]);
      if (!may_be_agent && (!has_number || (ends_are_named && is_attribute_name(names[column])))) continue;
      list_.warn(header_->number,
                 fmt::format("the columns {} and {} are read as the two agents, and the column {} is ignored",
                             quote_for_message(names[columns_.source]),
                             quote_for_message(names[columns_.target]), quote_for_message(names[column])));
    }
  }

  /// Without a header a row is two agents, and perhaps a weight.
  void use_positions() {
    separator_ = ' ';
    width_ = cells_at(0).size();
    const bool has_labels = is_labelled_link(cells_at(0));
    const std::size_t index = has_labels || (width_ > 2 && has_quoted_index(rows_[0])) ? 1 : 0;
    if (has_labels) {
      list_.warn(rows_[0].number,
                 "the first column holds words, and is taken for the names of the links. If they are "
                 "the names of agents, number the agents instead");
    }
    columns_ = {index, index + 1};
    if (width_ == index + 3) columns_.weight = index + 2;
    for (const Line& row : rows_) require_width(row, filled_cells(row.text));
    if (width_ < 2 || width_ > index + 3 || (width_ == 3 && rows_.size() == 3 && is_binary_matrix()))
      refuse_shape();
    if (columns_.weight && index == 0 && first_column_counts_rows() && all_rows_are_weighted(0))
      list_.warn(rows_[0].number,
                 "the third column is taken for weights of 1. If the first is an index instead, remove it");
  }

  bool is_binary_matrix() const {
    const auto is_binary = [](const Line& row) {
      return std::ranges::all_of(filled_cells(row.text),
                                 [](auto cell) { return to_number(cell) == 0 || to_number(cell) == 1; });
    };
    return std::ranges::all_of(rows_, is_binary) && !all_rows_are_weighted(0);
  }

  [[noreturn]] void refuse_shape() const {
    std::string advice =
        fmt::format("{}. If this is an adjacency list, {}", header_advice, adjacency_list_advice(list_.name));
    if (rows_.size() == 2) advice = "transpose it";
    if (rows_.size() == width_ || (header_ && rows_.size() + 1 == width_)) {
      advice =
          "if this is an adjacency matrix, " +
          conversion_advice(fmt::format("nx.Graph(__import__(\"numpy\").loadtxt(\"{}\"{}))", list_.name,
                                        cell_separator(rows_[0].text) == ',' ? ", delimiter=\",\"" : ""));
    }
    list_.refuse(
        rows_[0].number,
        fmt::format("rows have {} number{}, but an edge list has a row of two agents for each link; {}",
                    width_, width_ == 1 ? "" : "s", advice));
  }

  void require_width(const Line& row, const Cells& cells) const {
    const std::size_t colon = cells[0].find(':');
    if (colon != std::string_view::npos && scanning::all_digits(cells[0].substr(0, colon))) {
      list_.refuse(row.number, "this is an adjacency list, and not an edge list; remove its colons, and " +
                                   adjacency_list_advice(list_.name));
    }
    if (cells.size() == width_) return;
    if (std::ranges::any_of(cells, is_elision)) list_.refuse(row.number, std::string(elision_message));
    const bool is_numeric = has_no_words(cells) && has_no_words(cells_at(0));
    list_.refuse(
        row.number,
        fmt::format("this row has {} entr{}, but line {} has {}{}", cells.size(),
                    cells.size() == 1 ? "y" : "ies", rows_[0].number, width_,
                    is_numeric
                        ? ". If this is an adjacency list, " + adjacency_list_advice(list_.name)
                        : fmt::format("; start a comment with #. For more columns, {}", header_advice)));
  }

  void add_row(const Line& row) {
    Cells cells = cells_of(row);
    if (cells.size() > width_ && !ends_with_text_) {
      list_.refuse(row.number,
                   fmt::format("this row has {} entries, but the header names {} columns. If this is an "
                               "adjacency list, {}",
                               cells.size(), width_, adjacency_list_advice(list_.name)));
    }
    cells.resize(width_);
    list_.add_link(cells[columns_.source], cells[columns_.target], row.number);
    if (!columns_.weight || to_number(cells[*columns_.weight]) == 1) return;
    const std::string_view weight = cells[*columns_.weight];
    if (weight.empty()) return;
    if (columns_.weight_is_named)
      list_.require_unit_weight(weight, row.number, "to play each link alike, remove that column");
    list_.refuse(
        row.number,
        fmt::format("the third entry, {}, would be a weight, but links have no weights here; {}{}. If this "
                    "is an adjacency list, {}",
                    quote_for_message(weight), header_advice,
                    first_column_counts_rows() ? ". If the first column is an index, head it \"index\"" : "",
                    adjacency_list_advice(list_.name)));
  }

  /// Without a header, the first link may itself be a header or a count.
  void check_first_link() {
    const EdgeList::Link first = list_.links[0];
    const auto others = std::span(list_.links).subspan(1);
    if (others.empty() || width_ != 2) return;
    std::int32_t least = INT32_MAX, most = 0;
    bool is_repeated = false;
    for (const EdgeList::Link& link : others) {
      least = std::min({least, link.first, link.second});
      most = std::max({most, link.first, link.second});
      is_repeated = is_repeated || std::int64_t{link.first} + link.second == 1;
    }
    // Files list each link once, or once in each direction, and count them in either way.
    const auto are_counts = [&](std::int64_t agents, std::int64_t links) {
      const std::int64_t rows = std::ssize(others);
      return agents >= std::int64_t{most} + (least == 0) &&
             (links == rows || 2 * links == rows || links == 2 * rows);
    };
    list_.first_link_may_be_count =
        are_counts(first.first, first.second) || are_counts(first.second, first.first);
    if (first.line == 1 && numbers_the_columns(cells_at(0)) && !is_repeated && !list_.has_attributes) {
      list_.warn(
          1,
          fmt::format("{} is read as a link, but pandas also writes it as a header. Remove it if it is one; "
                      "a header such as source,target or a # comment above it says that it is not",
                      quote_for_message(rows_[0].text)));
    }
  }

  EdgeList& list_;
  std::vector<Line> lines_;     // All but comments and empty lines.
  std::span<const Line> rows_;  // The lines that have not been skipped.
  std::optional<Line> header_, last_comment_;
  char separator_ = ' ';
  std::size_t width_ = 0;
  EdgeColumns columns_;
  bool ends_with_text_ = false;  // The last column is a note, whose spaces separate no cells.
};

}  // namespace

void read_plain_edge_list(std::string_view text, EdgeList& list) { PlainReader(text, list).read(); }

}  // namespace mg
