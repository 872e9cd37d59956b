#include "job/parse/step_count.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "base/text.hpp"
#include "job/parse/values.hpp"
#include "mg/error.hpp"
#include "mg/limits.hpp"

namespace mg {
namespace {

/// The position of the plus between two terms. The plus in 1e+4 does not count.
std::size_t find_plus(std::string_view sum) {
  for (std::size_t at = 1; at < sum.size(); ++at) {
    if (sum[at] == '+' && sum[at - 1] != 'e') return at;
  }
  return std::string_view::npos;
}

/// The 200 of 200p or 200 * p.
std::string_view factor_of(std::string_view term) {
  term = trim(term.substr(0, term.size() - 1));
  if (term.empty()) return "1";
  return term.ends_with('*') ? trim(term.substr(0, term.size() - 1)) : term;
}

}  // namespace

std::int64_t StepCount::in(const Model& cell) const {
  const std::int64_t too_many = limits::steps + 1;
  if (per_history > too_many / cell.histories()) return too_many;
  return std::min(fixed + per_history * cell.histories(), too_many);
}

std::string StepCount::text() const {
  if (per_history == 0) return std::to_string(fixed);
  return fixed == 0 ? fmt::format("{}P", per_history) : fmt::format("{}+{}P", fixed, per_history);
}

StepCount parse_step_count(std::string_view text, std::int64_t lowest) {
  const auto count = [](std::string_view number, std::int64_t least) {
    return static_cast<std::int64_t>(parse_count(number, least, limits::steps));
  };
  const std::string lowered = lower_case(trim(text));
  const std::string_view sum = lowered;
  // With other letters it is a word, such as "10 steps", for which parse_count has better hints.
  if (sum.find('p') == std::string_view::npos || sum.find_first_of("abcdfghijklmnoqrstuvwyz") < sum.size())
    return {count(text, lowest)};

  const std::size_t plus = find_plus(sum);
  std::string_view growing = trim(sum.substr(0, plus)),
                   fixed = plus < sum.size() ? trim(sum.substr(plus + 1)) : "0";
  if (fixed.ends_with('p')) std::swap(growing, fixed);
  if (!growing.ends_with('p') || !to_number(factor_of(growing)) || !to_number(fixed)) {
    throw InputError(
        fmt::format("{} is not a number of steps; write it as 10000, 200P or 10000+200P, where P = 2^m",
                    quote_for_message(text)));
  }
  const std::int64_t per_history = count(factor_of(growing), 0);
  return {count(fixed, per_history > 0 ? 0 : lowest), per_history};
}

}  // namespace mg
