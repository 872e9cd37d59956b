#include "job/parse/add_setting.hpp"

#include <fmt/format.h>

#include "base/home_path.hpp"
#include "base/text.hpp"
#include "job/parse/values.hpp"

namespace mg {
namespace {

bool are_equivalent(const Option& option, const std::string& a, const std::string& b) {
  if (a == b || option.is_path()) return a == b;
  try {
    if (option.is_flag()) return parse_flag(a) == parse_flag(b);
    if (lower_case(a) == lower_case(b)) return true;
    if (option.name == "seed") return parse_count(a, 0, UINT64_MAX) == parse_count(b, 0, UINT64_MAX);
    if (option.value == "TIME") return parse_duration(a) == parse_duration(b);
    return parse_list(a, false) == parse_list(b, false);
  } catch (const InputError&) {
    return false;
  }
}

}  // namespace

void add_setting(Settings& settings, const Option& option, Setting setting) {
  if (option.is_path()) setting.text = setting.read(expand_home);
  const auto& [earlier, is_new] = settings.emplace(option.name, setting);
  if (is_new || are_equivalent(option, earlier->second.text, setting.text)) return;
  const std::string& first_place = earlier->second.place;
  throw InputError(fmt::format("{}: given twice, as {} and as {}{}", setting.place,
                               quote_for_message(earlier->second.text), quote_for_message(setting.text),
                               first_place == setting.place ? "" : " (first at " + first_place + ")"));
}

}  // namespace mg
