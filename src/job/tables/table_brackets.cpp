// A table as lists in brackets: [[3 5] [0 7]] of NumPy, {{3, 5}, {0, 7}} of Mathematica, [3 5; 0 7] of
// MATLAB.
#include <fmt/format.h>

#include <algorithm>

#include "base/scanning.hpp"
#include "job/tables/number_table.hpp"

namespace mg {
namespace {

/// The last line decides, since a title may have brackets too. pandas and R end a table with a bracketed note
/// on its rows.
bool is_in_brackets(std::string_view text) {
  std::string_view last;
  while (!text.empty()) {
    if (const auto line = trim(scanning::strip_comment(take_line(text))); !line.empty()) last = line;
  }
  if (last.ends_with(';') || last.ends_with(',')) last.remove_suffix(1);
  return !last.empty() && last.find_last_of("]})") == last.size() - 1 && !scanning::has(last, " row");
}

/// Skips titles and "array(", up to the first bracket with a number or another bracket in it.
std::size_t start_of_lists(std::string_view text) {
  for (std::size_t at = text.find_first_of("[{#"); at != text.npos; at = text.find_first_of("[{#", at)) {
    const std::size_t inside =
        text[at] == '#' ? text.find('\n', at) : text.find_first_not_of(" \t\n\"'", at + 1);
    if (inside != text.npos && std::string_view("0123456789-[{(").find(text[inside]) != text.npos) return at;
    at = inside;
  }
  return text.size();
}

class BracketReader {
 public:
  BracketReader(NumberTable& file, int line) : file_(file), line_(line) {}

  void read(std::string_view text) {
    constexpr std::string_view marks = "[]{}(),;# \t\n";
    while (!text.empty()) {
      if (depth_ == 0 && (text.starts_with("dtype=") || text.starts_with("shape="))) break;
      const std::size_t length = text[0] == '#' ? text.find('\n') : text.find_first_of(marks);
      if (length == 0) {
        take_mark(text[0]);
      } else if (text[0] != '#') {
        take_number(unquote(text.substr(0, length)));
      }
      text.remove_prefix(std::clamp<std::size_t>(length, 1, text.size()));
    }
    if (depth_ > 0) file_.refuse(last_line_, "a bracket is still open at the end; is the file cut short?");
    if (row_depth_ == 1 && file_.lines.size() == 1) {  // a vector has one number in each row
      file_.lines.resize(file_.columns, file_.lines[0]);
      file_.columns = 1;
    }
  }

 private:
  void take_mark(char mark) {
    if (mark == '\n') ++line_;
    if (mark == '[' || mark == '{' || mark == '(') ++depth_;
    const bool closes = mark == ']' || mark == '}' || mark == ')';
    if (closes && depth_ > 0) --depth_;
    if (mark == ',' && after_comma_) file_.refuse(line_, "a number is missing between two commas");
    if (mark != ' ' && mark != '\t' && mark != '\n') after_comma_ = mark == ',';
    if ((closes || mark == ';') && !row_.empty()) {
      file_.add_row(row_, row_line_);
      row_.clear();
    }
  }

  void take_number(std::string_view field) {
    if (row_.empty()) row_line_ = line_;
    if (row_depth_ == 0) row_depth_ = depth_;
    if (depth_ != row_depth_ || depth_ > 2) {
      file_.require_number(field, line_);
      file_.refuse(line_, fmt::format("{} is not in a list of rows, such as [[3, 5], [0, 7]]",
                                      quote_for_message(field)));
    }
    row_.push_back(field);
    last_line_ = line_;
    after_comma_ = false;
  }

  NumberTable& file_;
  int line_, row_line_ = 0, last_line_ = 0;
  int depth_ = 0, row_depth_ = 0;
  bool after_comma_ = false;
  std::vector<std::string_view> row_;
};

}  // namespace

NumberTable read_table_brackets(std::string_view text, const TableSource& source) {
  NumberTable file{source};
  if (!is_in_brackets(text)) return file;
  const std::size_t start = start_of_lists(text);
  BracketReader(file, 1 + static_cast<int>(std::ranges::count(text.substr(0, start), '\n')))
      .read(text.substr(start));
  return file;
}

}  // namespace mg
