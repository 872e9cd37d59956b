// The columns and time series that an own game declares, and what it means for a game to own its whole step.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <array>
#include <utility>

#include "mg/error.hpp"
#include "model/own_game.hpp"

namespace mg {
namespace {

/// The axes and the built-in datasets of a cell's group `recorded`.
// clang-format off
constexpr std::array<std::string_view, 10> axis_names = {
    "run", "step", "agent", "slot", "pair", "rank", "column", "window", "link", "end"};
constexpr std::array<std::string_view, 18> built_in_series = {
    "attendance", "history", "winner", "strategies", "occupancy", "occupancy_rank", "tie_order", "start_scores",
    "expired_history", "expired_payoff", "relaxation", "window_start", "window_end", "agent_success", "links",
    "followed", "paid_history", "paid_payoff"};
// clang-format on

}  // namespace

std::vector<RunColumn> with_widths(std::vector<RunColumn> columns, const Model& model) {
  for (RunColumn& column : columns) {
    if (column.width_for) column.width = std::exchange(column.width_for, nullptr)(model);
  }
  return columns;
}

std::vector<RunColumn> series_of(const Model& model) {
  if (!model.own_game) return {};
  std::vector<RunColumn> series = with_widths(model.own_game->series, model);
  int offset = 0;
  for (RunColumn& each : series) {
    if (each.width < 1) throw InputError(fmt::format("the series {} needs a width of at least 1", each.name));
    each.offset = std::exchange(offset, offset + each.width);
  }
  return series;
}

std::string names_of(std::span<const RunColumn> columns) {
  std::string names;
  for (const RunColumn& column : columns) names += (names.empty() ? "" : " ") + column.name;
  return names;
}

void DeclaredGame::declare_series() {
  for (const RunColumn& each : series) series_axes.push_back(each.name + "_bin");
  for (const RunColumn& each : series) {
    require_plain_name("series", each.name);
    if (std::ranges::count(axis_names, each.name) + std::ranges::count(series_axes, each.name) > 0 ||
        std::ranges::count(series, each.name, &RunColumn::name) > 1 ||
        (!simulation && std::ranges::count(built_in_series, each.name) > 0))
      throw InputError(
          fmt::format("the name {} is in use among the recordings; give the series another", each.name));
  }
}

void DeclaredGame::validate_simulation() const {
  const auto refuse = [&](std::string_view cause) {
    throw InputError(fmt::format("the game {} owns its whole step, so {}", name, cause));
  };
  if (rule) refuse("it cannot have a .rule too");
  if (k_ranks) refuse("it has no K-ranks");
  // Those of a game that was read from a file only name its columns.
  if (std::ranges::any_of(observables, [](const Observable& each) { return each.make_observer != nullptr; }))
    refuse("observers cannot see its steps; list their columns in .reported");
  if (reported.empty() && observables.empty()) refuse("it needs at least one column in .reported");
  for (const std::string& parameter : built_in_parameters) {
    if (std::ranges::count(mg::parameters(), parameter, &Parameter::name) == 0)
      throw InputError(
          fmt::format("built_in_parameters: there is no built-in parameter named '{}'", parameter));
  }
}

bool DeclaredGame::reads(std::string_view parameter) const {
  return !simulation || std::ranges::count(built_in_parameters, parameter) > 0;
}

void refuse_unread_options(const Model& model, const Schedule& schedule) {
  if (!owns_its_step(model)) return;
  const auto refuse = [&](std::string_view option, std::string_view cause) {
    throw InputError(fmt::format("--{} would have no effect: the game {} owns its whole step, and {}", option,
                                 model.own_game->name, cause));
  };
  Model defaults;
  defaults.space = simulation_space;
  for (const Parameter& parameter : parameters()) {
    if (!model.own_game->reads(parameter.name) && !same_value(parameter.get(model), parameter.get(defaults)))
      refuse(parameter.option,
             fmt::format("does not list \"{}\" in its built_in_parameters", parameter.name));
  }
  if (model.omega) refuse("omega", "draws its own strategies");
  if (model.network) refuse("network", "can read a graph through a file parameter of its own");
  if (schedule.samples > 0) refuse("samples", "has no crowds to sample");
}

}  // namespace mg
