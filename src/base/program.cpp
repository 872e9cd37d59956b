#include "base/program.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <utility>

#include "base/text.hpp"

namespace mg {
namespace {

std::size_t edit_distance(std::string_view a, std::string_view b) {
  std::vector<std::size_t> row(b.size() + 1);
  std::iota(row.begin(), row.end(), 0);
  for (const char character : a) {
    std::size_t diagonal = row[0]++;
    for (std::size_t j = 1; j <= b.size(); ++j) {
      diagonal =
          std::exchange(row[j], std::min({row[j] + 1, row[j - 1] + 1, diagonal + (character != b[j - 1])}));
    }
  }
  return row.back();
}

}  // namespace

const Option* Program::find(std::string_view option) const {
  const auto found = std::ranges::find(options, option, &Option::name);
  return found == options.end() ? nullptr : &*found;
}

const Option* Program::nearest(std::string_view misspelt) const {
  const std::string typed = lower_case(misspelt.substr(0, 64));
  const auto distance = [&](const Option& option) -> std::size_t {
    if (typed == lower_case({&option.short_name, 1})) return 0;
    return typed.size() > 1 && option.name.starts_with(typed) ? 1 : edit_distance(typed, option.name);
  };
  const Option& best = *std::ranges::min_element(options, {}, distance);
  return distance(best) <= (typed.size() + 1) / 2 ? &best : nullptr;
}

Setting setting_or_default(const Program& program, const Settings& settings, std::string_view option) {
  const auto given = settings.find(option);
  if (given != settings.end()) return given->second;
  return {program.find(option)->default_value, fmt::format("--{}", option)};
}

}  // namespace mg
