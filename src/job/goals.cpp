#include "job/goals.hpp"

#include <fmt/format.h>

#include "base/text.hpp"
#include "job/parse/values.hpp"

namespace mg {
namespace {

constexpr double least_percent = 0.001, most_percent = 20;

double parse_share(std::string_view text) {
  std::string_view number = trim(text);
  if (const std::string word = lower_case(number); word == "none" || word == "off") return 0;
  const bool has_sign = number.ends_with('%');
  const std::optional<double> value =
      to_number(has_sign ? trim(number.substr(0, number.size() - 1)) : number);
  if (!value)
    throw InputError(
        fmt::format("{} is not a share; write it as 1% or 0.01, or none", quote_for_message(text)));
  if (!has_sign && *value >= 0.1) {
    throw InputError(fmt::format("{} may be a share or a percentage; write the sign, as in {}%",
                                 quote_for_message(text), *value));
  }
  // Rounded, so that 0.007 and 0.7% are the same job.
  const double percent = to_number(fmt::format("{:.12g}", has_sign ? *value : 100 * *value)).value_or(0);
  if (percent < least_percent || percent > most_percent) {
    throw InputError(
        fmt::format("{} is not between {}% and {}%", quote_for_message(text), least_percent, most_percent));
  }
  return percent / 100;
}

}  // namespace

std::string percent_text(double share) { return share > 0 ? fmt::format("{:.12g}%", 100 * share) : "none"; }

std::string Goals::text() const {
  std::string lines;
  if (settle > 0)
    lines += fmt::format("settle = {}\nsettle-cap = {}\n", percent_text(settle), settle_cap.text());
  if (target_error > 0) lines += fmt::format("target-error = {}\n", percent_text(target_error));
  return lines;
}

Goals read_goals(const Settings& settings) {
  const auto share = [&](const char* option) {
    return settings.contains(option) ? settings.at(option).read(parse_share) : 0;
  };
  Goals goals{share("settle"), share("target-error")};
  const Setting cap = setting_or_default(ensemble_program(), settings, "settle-cap");
  if (settings.contains("settle-cap") && !settings.contains("settle"))
    throw InputError(cap.place + ": it has no effect without --settle; add that, as in --settle 1%");
  if (goals.settle > 0) goals.settle_cap = cap.read([](auto& text) { return parse_step_count(text, 1); });
  return goals;
}

std::vector<std::string> goal_conflicts(const Goals& stored, const Goals& wanted) {
  std::vector<std::string> lines;
  const auto require_as_tight = [&](std::string_view option, double before, double now) {
    if ((before > 0) == (now > 0) && now <= before) return;
    lines.push_back(fmt::format("{}: {} in the file, {} now{}", option, percent_text(before),
                                percent_text(now), before > 0 ? "; it can only be tightened" : ""));
  };
  require_as_tight("settle", stored.settle, wanted.settle);
  require_as_tight("target-error", stored.target_error, wanted.target_error);
  return lines;
}

}  // namespace mg
