#include "job/goals.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>

#include "base/text.hpp"
#include "job/parse/values.hpp"
#include "model/parameters.hpp"

namespace mg {
namespace {

constexpr double min_percent = 0.001, max_percent = 20;

double parse_tolerance(std::string_view text) {
  std::string_view number = trim(text);
  if (const std::string word = lower_case(number); word == "none" || word == "off") return 0;
  const bool has_sign = number.ends_with('%');
  const std::optional<double> value =
      to_number(has_sign ? trim(number.substr(0, number.size() - 1)) : number);
  if (!value)
    throw InputError(
        fmt::format("{} is not a tolerance; write it as 1% or 0.01, or none", quote_for_message(text)));
  if (!has_sign && *value >= 0.1) {
    throw InputError(fmt::format("{} may be a fraction or a percentage; write the sign, as in {}%",
                                 quote_for_message(text), *value));
  }
  // Rounded, so that 0.007 and 0.7% are the same job.
  const double percent = to_number(fmt::format("{:.12g}", has_sign ? *value : 100 * *value)).value_or(0);
  if (percent < min_percent || percent > max_percent) {
    throw InputError(
        fmt::format("{} is not between {}% and {}%", quote_for_message(text), min_percent, max_percent));
  }
  return percent / 100;
}

std::string column_choices(const std::vector<RunColumn>& columns) {
  std::vector<std::string> names(columns.size());
  std::ranges::transform(columns, names.begin(), [](const RunColumn& column) {
    return column.width == 1 ? column.name : fmt::format("{0}[0] to {0}[{1}]", column.name, column.width - 1);
  });
  return fmt::format("the columns are {}", fmt::join(names, ", "));
}

/// Every cell must have the column, whose width may depend on the cell.
void read_judged_column(const Settings& settings, std::span<const Model> cells, Goals& goals) {
  const auto given = settings.find("converge-on");
  if (given != settings.end() && !settings.contains("settle") && !settings.contains("target-error"))
    throw InputError(given->second.place +
                     ": it has no effect without --settle or --target-error; add one of them");
  if (!goals.any()) return;
  if (given == settings.end()) {
    const std::vector<RunColumn> columns = run_columns(cells[0]);
    if (std::ranges::count(columns, default_judged_column, &RunColumn::name) == 0) {
      throw InputError(fmt::format("--{} needs --converge-on COLUMN, because this game has no column {}; {}",
                                   goals.settle > 0 ? "settle" : "target-error", default_judged_column,
                                   column_choices(columns)));
    }
  }
  setting_or_default(ensemble_program(), settings, "converge-on").read([&](const std::string& text) {
    goals.column = trim(text);
    for (const Model& cell : cells) judged_column(goals, cell);
  });
}

}  // namespace

RunColumn judged_column(const Goals& goals, const Model& cell) {
  const std::vector<RunColumn> columns = run_columns(cell);
  const std::string name = goals.column.substr(0, goals.column.find('['));
  const auto column = std::ranges::find(columns, name, &RunColumn::name);
  if (column == columns.end())
    throw InputError(
        fmt::format("there is no column {}; {}", quote_for_message(name), column_choices(columns)));
  if (column->width == 1 && name == goals.column) return *column;
  for (int entry = 0; entry < column->width; ++entry) {
    if (goals.column == fmt::format("{}[{}]", name, entry))
      return {column->name, column->description, 1, column->offset + entry};
  }
  throw InputError(
      fmt::format("the column {0} has {1} numbers for each run of the cell {2}; choose one, from "
                  "{0}[0] to {0}[{3}]",
                  name, column->width, cell_key(cell), column->width - 1));
}

std::string percent_text(double fraction) {
  return fraction > 0 ? fmt::format("{:.12g}%", 100 * fraction) : "none";
}

std::string Goals::text() const {
  std::string lines;
  if (settle > 0)
    lines += fmt::format("settle = {}\nsettle-cap = {}\n", percent_text(settle), settle_cap.text());
  if (target_error > 0) lines += fmt::format("target-error = {}\n", percent_text(target_error));
  if (!judges_default_column()) lines += fmt::format("converge-on = {}\n", column);
  return lines;
}

Goals read_goals(const Settings& settings, std::span<const Model> cells) {
  const auto tolerance = [&](const char* option) {
    return settings.contains(option) ? settings.at(option).read(parse_tolerance) : 0;
  };
  Goals goals{tolerance("settle"), tolerance("target-error")};
  const Setting cap = setting_or_default(ensemble_program(), settings, "settle-cap");
  if (settings.contains("settle-cap") && !settings.contains("settle"))
    throw InputError(cap.place + ": it has no effect without --settle; add that, as in --settle 1%");
  if (goals.settle > 0) goals.settle_cap = cap.read([](auto& text) { return parse_step_count(text, 1); });
  read_judged_column(settings, cells, goals);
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
  if (stored.column != wanted.column)
    lines.push_back(fmt::format("converge-on: {} in the file, {} now", stored.column, wanted.column));
  return lines;
}

}  // namespace mg
