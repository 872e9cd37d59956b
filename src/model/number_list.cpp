#include "model/number_list.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <optional>
#include <system_error>

#include "mg/error.hpp"

namespace mg {
namespace {

constexpr std::string_view blank_characters = " \t", decimal_digits = "0123456789";

/// Without a byte-order mark, and with '\n' for every kind of line end. Numbers are ASCII, so dropping the
/// zero bytes is all that UTF-16 needs.
std::string normalized_text(std::string_view content, const std::string& name) {
  const bool is_wide = content.starts_with("\xff\xfe") || content.starts_with("\xfe\xff");
  if (!is_wide && content.find('\0') != std::string_view::npos)
    throw InputError(
        fmt::format("{} is not a text file of numbers; if it is compressed, unpack it first", name));
  content.remove_prefix(is_wide ? 2 : content.starts_with("\xef\xbb\xbf") ? 3 : 0);
  std::string text;
  char previous = 0;
  for (const char byte : content) {
    if (byte == 0) continue;
    if (byte != '\n' || previous != '\r') text += byte == '\r' ? '\n' : byte;
    previous = byte;
  }
  return text;
}

std::string_view stripped(std::string_view text, std::string_view characters) {
  text.remove_prefix(std::min(text.size(), text.find_first_not_of(characters)));
  return text.substr(0, text.find_last_not_of(characters) + 1);
}

std::optional<double> number_in_field(std::string_view field) {
  field = stripped(field, "\"");
  if (field.starts_with('+') && !field.starts_with("+-")) field.remove_prefix(1);
  double value = 0;
  const char* last = field.data() + field.size();
  const auto [end, error] = std::from_chars(field.data(), last, value);
  return error == std::errc() && end == last ? std::optional(value) : std::nullopt;
}

/// One name such as "Adj Close". "nan" and "NA" are missing values, and no names.
bool is_column_name(std::string_view line) {
  line = stripped(line, "\"");
  if (line.empty() || line.find_first_of(",;\t") != std::string_view::npos) return false;
  if (line == "NA" || line == "N/A" || line == "null" || line == "None") return false;
  const bool starts_with_letter = (line[0] >= 'a' && line[0] <= 'z') || (line[0] >= 'A' && line[0] <= 'Z');
  return starts_with_letter && !number_in_field(line) && line.find_first_of(decimal_digits) == line.npos;
}

/// Whether a comma may be part of a number, as in 101,25 or 1,234.5 alone on a line, or in 1,5;2,5.
bool has_ambiguous_comma(std::string_view line, bool is_only_line) {
  const std::size_t comma = line.find(',');
  if (comma == line.npos || comma == 0 || line.substr(comma + 1).find_first_of(decimal_digits) != 0)
    return false;
  const bool is_quoted = std::ranges::count(line.substr(0, comma), '"') % 2 == 1;
  if (is_quoted || line.find_first_of(";\t") != line.npos) return true;
  if (line.find(' ') != line.npos) return line.find(", ") == line.npos;
  const std::string_view before = stripped(line.substr(0, comma), "+-"), after = line.substr(comma + 1);
  const std::size_t digits = after.find_first_not_of(decimal_digits);
  if (is_only_line || before.find_first_not_of(decimal_digits) != line.npos) return false;
  return digits == after.npos || (digits == 3 && after[3] == '.' && after.find(',') == after.npos);
}

struct NumberedLine {
  int number;
  std::string_view text;
};

/// The lines that are neither empty nor comments. A spreadsheet's #N/A is a missing value, and no comment.
std::vector<NumberedLine> data_lines(std::string_view text) {
  std::vector<NumberedLine> lines;
  for (int number = 1; !text.empty(); ++number) {
    std::string_view line = text.substr(0, text.find('\n'));
    text.remove_prefix(std::min(text.size(), line.size() + 1));
    const std::string_view comment = line.substr(std::min(line.size(), line.find('#')));
    const bool is_error =
        comment.starts_with("#N/A") || (comment.ends_with('!') && comment.find(' ') == line.npos);
    if (!is_error) line.remove_suffix(comment.size());
    if (!stripped(line, " \t,;").empty()) lines.push_back({number, stripped(line, blank_characters)});
  }
  return lines;
}

/// Appends the numbers of one line. Returns the cause if it cannot.
std::string append_numbers(std::string_view line, std::vector<double>& numbers) {
  while (!stripped(line, " \t,;").empty()) {
    const std::string_view field = line.substr(0, line.find_first_of(" \t,;"));
    if (field.empty()) return "a number is missing before a separator";
    const std::optional<double> value = number_in_field(field);
    if (!value || !std::isfinite(*value)) {
      return fmt::format("'{}' is not a finite number{}", field.substr(0, 40),
                         numbers.empty() ? "; start a header or a comment with #" : "");
    }
    numbers.push_back(*value);
    line = stripped(line.substr(field.size()), blank_characters);
    if (line.starts_with(',') || line.starts_with(';')) line = stripped(line.substr(1), blank_characters);
  }
  return "";
}

}  // namespace

std::vector<double> parse_number_list(std::string_view content, const std::string& name) {
  const std::string text = normalized_text(content, name);
  std::vector<NumberedLine> lines = data_lines(text);
  const bool has_header = lines.size() > 1 && is_column_name(lines[0].text) &&
                          lines[1].text.find_first_of(" \t;") == std::string_view::npos &&
                          std::ranges::count(lines[1].text, ',') < 2;
  if (has_header) lines.erase(lines.begin());
  if (lines.empty()) throw InputError(fmt::format("{} holds no numbers", name));

  std::vector<double> numbers;
  for (const auto& [number, line] : lines) {
    const std::string cause =
        has_ambiguous_comma(line, lines.size() == 1)
            ? fmt::format(
                  "the comma in '{}' is ambiguous. Write decimals with a point and thousands without a "
                  "mark, and put a space after a comma between two numbers",
                  line.substr(0, 40))
            : append_numbers(line, numbers);
    if (!cause.empty()) throw InputError(fmt::format("{}:{}: {}", name, number, cause));
  }
  return numbers;
}

}  // namespace mg
