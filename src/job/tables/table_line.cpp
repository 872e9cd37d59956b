#include "job/tables/table_line.hpp"

#include <algorithm>
#include <array>

#include "base/scanning.hpp"
#include "job/parse/values.hpp"
#include "job/tables/table_text.hpp"

namespace mg {
namespace {

/// Semicolons take precedence over tabs, commas and spaces, so a comma in "3,0;5,0" separates nothing.
std::string_view separators_of(std::string_view line) {
  using scanning::has;
  if (has(line, ";")) return ";";
  if (has(line, ",\t") || (has(line, ",") && !has(line, "\t"))) return ",";
  return has(line, "\t") && is_word(trim(line).substr(0, 4)) ? "\t" : " \t";  // names may hold spaces
}

TableLine split_line(std::string_view text, int number) {
  TableLine line{number, text, {}};
  std::string_view rest = trim(text);
  if (rest.starts_with("[,")) return {number, text, {rest}};  // R's header [,1] [,2]
  if (rest.ends_with(" \\")) rest.remove_suffix(2);           // pandas continues in another block.
  if (const std::size_t end = rest.find(",]"); rest.starts_with('[') && end != rest.npos) {  // R's [1,]
    line.fields.push_back(rest.substr(0, end + 2));
    rest = trim(rest.substr(end + 2));
  }
  const std::string_view separators = separators_of(rest);
  const bool blanks = separators.ends_with('\t');
  if (blanks) line.empty_cells = std::min(text.size(), text.find_first_not_of('\t'));
  for (std::size_t start = 0; start <= rest.size();) {
    const std::size_t end =
        std::min(rest.find_first_of(separators, start + quoted_length(rest.substr(start))), rest.size());
    const std::string_view field = trim(unquote(trim(rest.substr(start, end - start))));
    if (!field.empty() || (!blanks && !line.fields.empty())) {
      line.fields.push_back(field);
    } else if (line.fields.empty()) {
      ++line.empty_cells;
    }
    start = end + 1;
  }
  while (!line.fields.empty() && line.fields.back().empty()) line.fields.pop_back();
  return line;
}

}  // namespace

TableLine TableLines::next() {
  while (!rest.empty()) {
    TableLine line = split_line(without_comment(take_line(rest)), ++number);
    if (line.text.starts_with('%')) continue;  // A comment, as MATLAB writes it.
    const bool pandas_footer = trim(line.text).starts_with('[') && trim(line.text).ends_with(" columns]");
    if (!line.fields.empty() && !pandas_footer) return line;
  }
  return {};
}

std::string_view without_comment(std::string_view line) {
  const std::string_view before = scanning::strip_comment(line), after = line.substr(before.size());
  const std::string_view cell = after.substr(0, after.find_first_of(",;\t"));
  for (const std::string_view error : {"#N/A", "#REF!", "#VALUE!", "#DIV/0!", "#NAME?", "#NUM!"}) {
    if (cell == error) return line;
  }
  return before;
}

bool is_word(std::string_view field) {
  if (field.empty() || std::string_view("0123456789+-.").find(field[0]) != field.npos) return false;
  const std::string word = lower_case(field);
  return !to_number(word) && word != "nan" && word != "inf";
}

bool names_an_index(std::string_view field) {
  constexpr std::array names = {"agent", "agents", "agentid",  "agentno", "player", "index",    "idx",   "id",
                                "row",   "rowid",  "rownames", "no",      "nr",     "unnamed0", "level0"};
  return std::ranges::count(names, column_key(field)) > 0;
}

}  // namespace mg
