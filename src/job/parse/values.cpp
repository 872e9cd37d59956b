#include "job/parse/values.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <boost/algorithm/string/replace.hpp>
#include <charconv>
#include <cmath>
#include <string>

#include "base/scanning.hpp"
#include "job/parse/input_hints.hpp"
#include "mg/error.hpp"
#include "mg/limits.hpp"

namespace mg {
namespace {

using scanning::all_digits;
using scanning::is_digit;
using scanning::split;

[[noreturn]] void refuse(std::string_view text, std::string_view cause) {
  throw InputError(fmt::format("{} {}", quote_for_message(text), cause));
}

/// The number without a plus sign or underscores between digits, and with an ASCII minus.
std::string bare_number(std::string_view text) {
  std::string bare;
  if (text.starts_with("−")) {
    bare = "-";
    text.remove_prefix(std::string_view("−").size());
  } else if (text.size() > 1 && text[0] == '+' && text[1] != '-') {
    text.remove_prefix(1);
  }
  for (std::size_t i = 0; i < text.size(); ++i) {
    const bool groups =
        text[i] == '_' && i > 0 && i + 1 < text.size() && is_digit(text[i - 1]) && is_digit(text[i + 1]);
    if (!groups) bare += text[i];
  }
  return bare;
}

template <class Number>
std::optional<Number> convert(const std::string& bare) {
  Number value{};
  const auto [end, error] = std::from_chars(bare.data(), bare.data() + bare.size(), value);
  return error == std::errc() && end == bare.data() + bare.size() ? std::optional(value) : std::nullopt;
}

double parse_number(std::string_view text, bool whole, std::string (*hint)(std::string_view) = number_hint) {
  const std::optional<double> value = to_number(text);
  if (!value) refuse(text, "is not a finite number" + hint(text));
  const auto parts = split(text, ".");
  if (whole && parts.size() == 2 && parts[0] != "0" && parts[1].size() == 3 && all_digits(parts[1])) {
    refuse(text, "is ambiguous: the point may mark decimals or thousands. Write it as 10000, 10_000 or 1e4");
  }
  if (whole && *value != std::floor(*value)) refuse(text, "is not a whole number");
  return *value;
}

/// The items of a list, which commas or spaces separate and brackets may enclose.
std::vector<std::string> items_of(std::string_view text) {
  std::string list(trim(text));
  for (const std::string_view ends : {"[]", "()", "{}"}) {
    if (list.starts_with(ends[0]) && list.ends_with(ends[1])) list = trim(list.substr(1, list.size() - 2));
  }
  for (const char* space : {"\t", "\u00a0", "\u202f"}) boost::replace_all(list, space, " ");
  if (list.find("...") == std::string::npos) boost::replace_all(list, "..", ":");
  if (list.ends_with(',')) list.pop_back();

  std::vector<std::string> items;
  for (const std::string_view part : split(list, ",")) {
    if (part.empty()) refuse(text, "lacks a value");
    const std::size_t first = items.size();
    for (const std::string_view word : split(part, " ")) {
      if (word.empty()) continue;
      if (items.size() == first || (!word.starts_with(':') && !items.back().ends_with(':')))
        items.emplace_back();
      items.back() += unquote(word);
    }
  }
  return items;
}

int decimals_of(double value) {
  int decimals = 0;
  while (decimals < 340 && convert<double>(fmt::format("{:.{}f}", value, decimals)) != value) ++decimals;
  return decimals;
}

void append_range(std::string_view text, bool whole, std::vector<double>& values) {
  const auto parts = split(text, ":");
  if (parts.size() > 3 || std::ranges::count(parts, "") > 0)
    refuse(text, "is not a range first:last or first:last:step");
  const double first = parse_number(parts[0], whole), last = parse_number(parts[1], whole);
  const double step = parts.size() == 3 ? parse_number(parts[2], whole) : 1;
  // MATLAB and Julia write first:step:last. Where that gives several values, and ours would not, it is meant.
  const bool step_in_middle = parts.size() == 3 && last != 0 && (step - first) / last > 1 - 1e-9;
  const auto refuse_order = [&](std::string_view fault) {
    const std::string remedy = fmt::format(", so from {0} to {1} in steps of {2} is {0}:{1}:{2}",
                                           std::min(first, step), std::max(first, step), std::abs(last));
    refuse(text, fmt::format("{}; the form is first:last:step{}", fault, step_in_middle ? remedy : ""));
  };
  if (last < first) refuse_order("runs backward");
  if (step <= 0) refuse_order("needs a step above zero");
  if (first == last && step_in_middle && last > 0) refuse_order("ends where it starts");
  if (parts.size() == 2 && std::abs(std::remainder(last - first, 1)) > 1e-9)
    refuse(text, "needs a step, as in 0:0.5:0.1");
  if (first < last && step > (last - first) * (1 + 1e-9)) refuse_order("steps past its end at once");
  const double steps = std::floor((last - first) / step + 1e-9);
  if (!(steps + static_cast<double>(values.size()) < limits::cells)) {
    refuse(text, fmt::format("has more values than the limit of {} cells", limits::cells));
  }
  // Rounding to the decimals typed makes 0.1 × 3 the 0.3 that was meant.
  const int decimals = std::max(decimals_of(first), decimals_of(step));
  for (int i = 0; i <= static_cast<int>(steps); ++i) {
    values.push_back(parse_number(fmt::format("{:.{}f}", std::min(first + i * step, last), decimals), false));
  }
}

std::vector<double> sorted_set(std::vector<double> values) {
  std::ranges::sort(values);
  values.erase(std::unique(values.begin(), values.end()), values.end());
  return values;
}

}  // namespace

std::optional<double> to_number(std::string_view text) {
  const auto value = convert<double>(bare_number(text));
  return value && std::isfinite(*value) ? std::optional(*value + 0.0) : std::nullopt;  // -0 + 0 is 0
}

std::uint64_t parse_count(std::string_view text, std::uint64_t lowest, std::uint64_t highest) {
  const std::vector<std::string> items = items_of(text);
  if (items.size() > 1 && items[1].size() == 3 && all_digits(items[1])) {
    refuse(text, "is ambiguous: it may be one number or a list. Write one number, as 10000, 10_000 or 1e4");
  }
  if (items.size() > 1 || items[0].find(':') != std::string::npos) {
    const std::string joined = fmt::to_string(fmt::join(items, ""));  // 2 * 10^4, or 10 k
    refuse(text, "is not a single number" + (to_number(joined) ? "" : number_hint(joined)));
  }
  const double value = parse_number(items[0], true);
  if (value < static_cast<double>(lowest)) refuse(text, fmt::format("is too small; the least is {}", lowest));
  // A double holds only 53 bits of a seed.
  const auto count =
      value < 0x1p53 ? static_cast<std::uint64_t>(value) : convert<std::uint64_t>(bare_number(items[0]));
  if (!count || *count > highest) refuse(text, fmt::format("is too large; the limit is {}", highest));
  return *count;
}

std::vector<double> parse_list(std::string_view text, bool whole) {
  std::vector<double> values;
  for (const std::string& item : items_of(text)) {
    if (!values.empty() && item.size() > 1 && item[0] == '0' && is_digit(item[1]) &&
        (!whole || item.size() > 2)) {
      refuse(text,
             "is ambiguous: it may be one number or a list. Write 10000 or 10_000 for thousands, and 0.05 "
             "for decimals");
    }
    if (item.find(':') == std::string::npos) {
      values.push_back(parse_number(item, whole, list_hint));
    } else {
      append_range(item, whole, values);
    }
  }
  return sorted_set(std::move(values));
}

std::vector<double> parse_words(std::string_view text, std::span<const std::string_view> words) {
  std::vector<double> indices;
  for (const std::string& item : items_of(text)) {
    const auto found = std::ranges::find(words, lower_case(item), lower_case);
    if (found == words.end()) refuse(item, fmt::format("is not one of {}", fmt::join(words, ", ")));
    indices.push_back(static_cast<double>(found - words.begin()));
  }
  return sorted_set(std::move(indices));
}

double parse_duration(std::string_view text) {
  constexpr std::string_view forms = "is not a time: give seconds, MM:SS, HH:MM:SS or D-HH:MM:SS";
  std::optional<double> seconds = to_number(trim(text));
  if (!seconds) {
    const auto field = [&](std::string_view digits) {
      if (!all_digits(digits) || digits.size() > 9) refuse(text, forms);
      return parse_number(digits, true);
    };
    const auto days = split(text, "-");
    const auto clock = split(days.back(), ":");
    if (days.size() > 2 || clock.size() > 3) refuse(text, forms);
    seconds = days.size() == 2 ? 86'400 * field(days[0]) : 0;
    double unit = days.size() == 2 || clock.size() == 3 ? 3600 : 60;
    for (const std::string_view part : clock) {
      *seconds += unit * field(part);
      unit /= 60;
    }
  }
  if (*seconds <= 0) refuse(text, "is not a time above zero");
  return *seconds;
}

bool parse_flag(std::string_view text) {
  const std::string word = lower_case(text);
  if (word.empty() || word == "true" || word == "yes" || word == "on" || word == "1") return true;
  if (word == "false" || word == "no" || word == "off" || word == "0") return false;
  refuse(text, "is neither true nor false");
}

}  // namespace mg
