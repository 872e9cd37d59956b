#include "job/tables/number_table.hpp"

#include <fmt/format.h>

#include <cmath>

#include "base/scanning.hpp"
#include "job/parse/values.hpp"
#include "mg/error.hpp"

namespace mg {

bool is_elision(std::string_view field) {
  return field.starts_with("..") || field == "…" || field == "⋮" || field.starts_with("<<") || field == "[" ||
         field == "reached";
}

std::string_view without_closing_fence(std::string_view text) {
  return trim(text).ends_with("```") ? text.substr(0, text.rfind("```")) : text;
}

NumberTable parse_table(std::string_view text, const TableSource& source) {
  text = without_closing_fence(text);
  NumberTable file = read_table_brackets(text, source);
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
  if (is_elision(field)) refuse(line, std::string(elision_message));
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
