#include "job/parse/input_hints.hpp"

#include <fmt/format.h>

#include <boost/algorithm/string/replace.hpp>
#include <functional>

#include "base/scanning.hpp"
#include "job/parse/values.hpp"

namespace mg {
namespace {

using scanning::all_digits;
using scanning::has;
using scanning::split;

std::string_view without_sign(std::string_view number) {
  return number.substr(std::min(number.size(), number.find_first_not_of("+-")));
}

/// Tells 12,500 from the lists 10,100 and 11,301: neighbours in a list are seldom over ten times apart,
/// unless they are odd, as the values of N are.
bool looks_like_thousands(std::string_view number, const Parameter& parameter) {
  number = without_sign(number.substr(0, number.find('.')));
  const auto groups = split(number, ", ");
  if (groups.size() < 2 || groups.size() > 6 || !std::ranges::all_of(groups, all_digits)) return false;
  if (groups[0].size() > 3 || groups[0][0] == '0') return false;
  std::string joined(groups[0]);
  for (std::size_t i = 1; i < groups.size(); ++i) {
    if (groups[i].size() != 3) return false;
    joined += groups[i];
  }
  if (std::stod(joined) > std::max(parameter.highest, -parameter.lowest)) return false;
  const int lead = std::stoi(std::string(groups[0])), next = std::stoi(std::string(groups[1]));
  return lead < 10 || (next > 10 * lead && (lead % 2 == 0 || next % 2 == 0));
}

/// Tells 0,5 and 1,25 from the lists 1,10 and 1,2,5.
bool looks_like_decimals(std::string_view number, const Parameter& parameter) {
  const auto parts = split(number, ",");
  if (parts.size() < 2 || !all_digits(without_sign(parts[0]))) return false;
  if (parameter.kind != Parameter::Kind::real) return parts.size() == 2 && parts[1] == "0";
  if (parts.size() == 2) {
    const std::string_view decimals = parts[1].substr(0, parts[1].find_first_of("eE"));
    const bool round = decimals.size() > 1 && decimals.ends_with('0') && decimals != "50";
    return all_digits(decimals) && (!round || without_sign(parts[0]) == "0");
  }
  // In 0,1,0,2 commas separate both the decimals and the values. A true list is in order.
  std::vector<double> values;
  for (const std::string_view part : parts) {
    if (!all_digits(without_sign(part))) return false;
    values.push_back(to_number(part).value_or(0));
  }
  return std::ranges::adjacent_find(values, std::greater_equal()) != values.end() &&
         std::ranges::adjacent_find(values, std::less_equal()) != values.end();
}

/// -10:2:10 is legal, but gives far more values with the step in the middle.
std::string warning_about_range(std::string_view range) {
  const auto parts = split(range, ":");
  if (parts.size() != 3) return "";
  const auto first = to_number(parts[0]), middle = to_number(parts[1]), third = to_number(parts[2]);
  if (!first || !middle || !third || *middle <= 0 || *third <= *middle || *third > *middle - *first)
    return "";
  return fmt::format("the form is first:last:step, so for steps of {1} up to {2} write {0}:{2}:{1}", parts[0],
                     parts[1], parts[2]);
}

}  // namespace

std::string warning_about_list(std::string_view text, const Parameter& parameter) {
  std::string list = normalize_dashes(trim(text));
  for (const char* space : {"\t", "\u00a0", "\u202f"}) boost::replace_all(list, space, " ");
  boost::replace_all(list, "..", ":");
  for (const char* spaced : {" :", ": "}) boost::replace_all(list, spaced, ":");
  for (const std::string_view range : split(list, ", []{}()")) {
    if (std::string warning = warning_about_range(range); !warning.empty()) return warning;
  }
  if (list.find_first_of("[{(") == 0) return "";  // Brackets confirm a list.

  boost::replace_all(list, ", ", ":");
  if (list.ends_with(',')) list.pop_back();
  constexpr std::string_view to_confirm = "or put a comma and a space between the values of a list";
  for (const std::string_view number : split(list, ":")) {
    if (looks_like_thousands(number, parameter))
      return fmt::format("write thousands as 12500 or 12_500, {}", to_confirm);
  }
  if (has(list, ".")) return "";  // A user who wrote one decimal point uses no decimal commas.
  for (const std::string_view number : split(list, ": ")) {
    if (looks_like_decimals(number, parameter))
      return fmt::format("write decimals with a point, as in 2.5, {}", to_confirm);
  }
  return "";
}

std::string warning_about_steps(std::int64_t steps) {
  if (steps >= 4) return "";
  return fmt::format("{}; raise --steps, to 4 at the very least",
                     steps == 1
                         ? "one measured step has no spread, so sigma1 and the variances are not measured, "
                           "though they read 0"
                         : "the first half of the measured steps is a single one, so variance_first_half and "
                           "the drift are not measured, and sigma1 is far too low");
}

}  // namespace mg
