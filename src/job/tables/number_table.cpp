#include "job/tables/number_table.hpp"

#include <fmt/format.h>

#include <cmath>

#include "base/scanning.hpp"
#include "job/parse/values.hpp"
#include "mg/error.hpp"

namespace mg {
namespace {

/// By its last line, since a title may have brackets too. Notes on the number of rows are pandas' and R's.
bool is_in_brackets(std::string_view text) {
  std::string_view last;
  while (!text.empty()) {
    if (const auto line = trim(scanning::strip_comment(take_line(text))); !line.empty()) last = line;
  }
  if (last.ends_with(';') || last.ends_with(',')) last.remove_suffix(1);
  return !last.empty() && last.find_last_of("]})") == last.size() - 1 && !scanning::has(last, " row");
}

/// What NumPy, pandas, R and Mathematica print in place of the middle or the end of a long table.
bool is_elision(std::string_view field) {
  return field.starts_with("..") || field == "…" || field == "⋮" || field.starts_with("<<") || field == "[" ||
         field == "reached";
}

}  // namespace

NumberTable parse_table(std::string_view text, const TableSource& source) {
  if (trim(text).ends_with("```")) text = text.substr(0, text.rfind("```"));  // copied with Markdown's fences
  NumberTable file = is_in_brackets(text) ? read_table_brackets(text, source) : NumberTable{source};
  if (file.lines.empty()) file = read_table_rows(text, source);
  if (file.lines.empty())
    throw InputError(fmt::format("{} has no rows of {} alone, without a column of text{}", source.name,
                                 source.entries, file.heading));
  return file;
}

void NumberTable::refuse(int line, const std::string& cause) const {
  throw InputError(fmt::format("{}:{}: {}", name, line, cause));
}

std::int32_t NumberTable::require_number(std::string_view field, int line) const {
  const std::optional<double> value = to_number(field);
  if (value && *value == std::floor(*value) && *value >= 0 && *value <= INT32_MAX)
    return static_cast<std::int32_t>(*value);
  if (is_elision(field)) {
    refuse(line,
           "part of this printed table is left out; save it whole, with numpy.savetxt, to_csv, write.csv or "
           "Export");
  }
  refuse(line, fmt::format("{} is not {}", quote_for_message(field), wanted));
}

void NumberTable::add_row(std::span<const std::string_view> fields, int line) {
  for (const std::string_view field : fields) table.push_back(require_number(field, line));
  if (lines.empty()) columns = static_cast<int>(fields.size());
  if (std::ssize(fields) != columns)
    refuse(line,
           fmt::format("this row has {} numbers, but line {} has {}", fields.size(), lines[0], columns));
  lines.push_back(line);
}

void NumberTable::remove_column(int column) {
  std::size_t kept = 0;
  for (std::size_t at = 0; at < table.size(); ++at) {
    if (static_cast<int>(at % columns) != column) table[kept++] = table[at];
  }
  table.resize(kept);
  --columns;
}

}  // namespace mg
