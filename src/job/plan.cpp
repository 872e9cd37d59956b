#include "job/plan.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <set>

#include "mg/limits.hpp"
#include "model/input_file.hpp"
#include "model/own_game.hpp"
#include "model/source_digest.hpp"

namespace mg {
namespace {

/// The parameter's distinct values, in the order in which they first occur.
std::vector<std::string> values_of(const Parameter& parameter, std::span<const Model> cells) {
  std::vector<std::string> values;
  std::set<double> seen;
  for (const Model& cell : cells) {
    const double value = parameter.get(cell);
    const bool unset = std::isnan(value);
    if (seen.insert(unset ? HUGE_VAL : value).second)
      values.push_back(unset ? "none" : parameter.text(value));
  }
  return values;
}

/// The tables that all cells of a job share, each with its option.
constexpr std::array tables = {std::pair("omega", &Model::omega), std::pair("network", &Model::network)};
using Table = decltype(Model::omega);

std::string table_text(const Table& table) {
  return table ? fmt::format("table {:016x}", digest_of(*table)) : "none";
}

bool are_same(const Table& a, const Table& b) { return a == b || (a && b && *a == *b); }

std::string core_name(const Model& cell) {
  return fmt::format("N{}_m{}_s{}", cell.agents, cell.memory, cell.strategies);
}

/// The files of a parameter, each with its digest, since two files may have one name.
std::string files_text(const Parameter& parameter, std::span<const Model> cells) {
  std::set<std::string> files;
  for (const Model& cell : cells)
    files.insert(fmt::format("{} (content {})", parameter.label(cell), parameter.text(parameter.get(cell))));
  return fmt::to_string(fmt::join(files, ", "));
}

/// What a swept parameter adds to the name.
std::string name_suffix(const Parameter& parameter, const Model& cell) {
  const std::string value = parameter.label(cell);
  if (parameter.is_own() && parameter.is_text())
    return fmt::format("_{}-{}", parameter.name, name_for_group(value));
  return value.empty() ? "" : fmt::format("_{}{}", parameter.words.empty() ? parameter.name : "", value);
}

/// An own game's observables can change from one build to the next.
std::string changed_column_width(const Plan& stored, const Model& wanted) {
  if (!wanted.own_game) return "";
  for (const Model& cell : stored.cells) {
    for (const RunColumn& now : wanted.own_game->columns(cell)) {
      for (const RunColumn& before : cell.own_game->columns(cell)) {
        if (before.name == now.name && before.width != now.width)
          return fmt::format("{}: {} numbers a run in the file, {} now", now.name, before.width, now.width);
      }
    }
  }
  return "";
}

}  // namespace

Schedule Plan::schedule_of(const Model& cell, int doublings) const {
  Schedule own = schedule;
  own.transient = transient().in(cell);
  own.steps = steps().in(cell);
  own.record_steps = std::min(own.record_steps, own.steps);
  if (doublings > 0) {
    // A short transient grows faster, so that the steps are never those that a shorter schedule measured.
    own.transient = std::max(own.transient << doublings, (own.steps << doublings) - own.steps);
    own.steps <<= doublings;
  } else if (doublings < 0) {
    own = {own.transient >> -doublings, std::max<std::int64_t>(own.steps >> -doublings, 1), 1};
  }
  return own;
}

int Plan::max_doublings(const Model& cell) const {
  if (goals.settle == 0) return 0;
  const std::int64_t cap = std::min(goals.settle_cap.in(cell), limits::steps);
  int doublings = 0;
  while (schedule_of(cell, doublings + 1).total_steps() <= cap) ++doublings;
  return doublings;
}

std::vector<Schedule> Plan::possible_schedules(const Model& cell) const {
  std::vector<Schedule> schedules;
  for (int doublings = max_doublings(cell); doublings >= (goals.settle > 0 ? -2 : 0); --doublings) {
    for (const auto& [range, played_as] : split_at_sample_cap({0, all_runs}, schedule_of(cell, doublings))) {
      if (range.size() > 0) schedules.push_back(played_as);
    }
  }
  return schedules;
}

std::array<std::pair<RunRange, Schedule>, 2> Plan::split_at_sample_cap(RunRange range,
                                                                       const Schedule& full) const {
  Schedule unsampled = full;
  unsampled.samples = 0;
  return {{{range.within({0, sample_runs}), full}, {range.within({sample_runs, all_runs}), unsampled}}};
}

bool comes_before(const Model& a, const Model& b) {
  for (const Parameter& parameter : parameters_of(a)) {
    const double first = parameter.get(a), second = parameter.get(b);
    if (!same_value(first, second)) return std::isnan(first) || first < second;
  }
  for (const auto& [option, table] : tables) {
    if (!are_same(a.*table, b.*table)) return table_text(a.*table) < table_text(b.*table);
  }
  return false;
}

std::vector<const Parameter*> swept_parameters(std::span<const Model> cells) {
  std::vector<const Parameter*> swept;
  for (const Parameter& parameter : cells.empty() ? parameters() : parameters_of(cells[0])) {
    const auto differs = [&](const Model& cell) {
      return !same_value(parameter.get(cell), parameter.get(cells[0]));
    };
    if (!parameter.is_core() && std::ranges::any_of(cells, differs)) swept.push_back(&parameter);
  }
  return swept;
}

std::vector<std::string> cell_names(std::span<const Model> cells) {
  const auto swept = swept_parameters(cells);
  std::vector<std::string> names;
  for (const Model& cell : cells) {
    std::string name = core_name(cell);
    for (const Parameter* parameter : swept) name += name_suffix(*parameter, cell);
    names.push_back(name);
  }
  // Only pooled files can differ in their tables.
  for (const auto& named : tables) {
    const auto member = named.second;
    const auto is_first = [&](const Table& table) { return are_same(table, cells[0].*member); };
    if (std::ranges::all_of(cells, is_first, member)) continue;
    for (std::size_t cell = 0; cell < cells.size(); ++cell) {
      if (const Table& table = cells[cell].*member)
        names[cell] += fmt::format("_{}{:016x}", named.first, digest_of(*table));
    }
  }
  return names;
}

bool is_cell_name(std::string_view name, const Model& cell) {
  const auto take = [&](const std::string& part) {
    const bool is_next = name.starts_with(part);
    if (is_next) name.remove_prefix(part.size());
    return is_next;
  };
  if (!take(core_name(cell))) return false;
  for (const Parameter& parameter : parameters_of(cell)) {
    if (!parameter.is_core() && !name.empty()) take(name_suffix(parameter, cell));
  }
  return name.empty();
}

std::vector<std::string> resume_conflicts(const Plan& stored, const Plan& wanted) {
  std::vector<std::string> lines;
  const auto differ = [&](std::string_view option, const auto& before, const auto& now) {
    if (before != now) lines.push_back(fmt::format("{}: {} in the file, {} now", option, before, now));
  };
  differ("game", game_text(stored.cells.at(0)), game_text(wanted.cells.at(0)));
  if (only_source_differs(stored.cells[0], wanted.cells[0]))
    lines.push_back(plays_as_advice(stored.cells[0]));
  if (!lines.empty()) return lines;
  if (const std::string column = changed_column_width(stored, wanted.cells[0]); !column.empty())
    lines.push_back(column);
  differ("seed", stored.seed, wanted.seed);
  differ("first-run", stored.first_run, wanted.first_run);
  if (wanted.runs < stored.runs) differ("runs", stored.runs, wanted.runs);
  differ("transient", stored.transient().text(), wanted.transient().text());
  differ("steps", stored.steps().text(), wanted.steps().text());
  differ("record-runs", stored.record_runs_text(), wanted.record_runs_text());
  // Cells that are added may record more steps than the short cells of the file have.
  const auto records_same_steps = [&](const Model& cell) {
    return stored.schedule_of(cell).record_steps == wanted.schedule_of(cell).record_steps;
  };
  if (stored.record_runs > 0 && !std::ranges::all_of(stored.cells, records_same_steps))
    differ("record-steps", stored.schedule.record_steps, wanted.schedule.record_steps);
  differ("the first recorded step", stored.schedule.record_from, wanted.schedule.record_from);
  differ("samples", stored.schedule.samples, wanted.schedule.samples);
  // The cap may change as long as it samples the same of the stored runs.
  if (stored.schedule.samples > 0 && wanted.schedule.samples > 0 &&
      stored.run_range().within({0, wanted.sample_runs}).size() != stored.sampled_runs())
    differ("sample-runs", Plan::cap_text(stored.sample_runs), Plan::cap_text(wanted.sample_runs));
  std::ranges::copy(goal_conflicts(stored.goals, wanted.goals), std::back_inserter(lines));
  const auto has_lower_cap = [&](const Model& cell) {
    return wanted.goals.settle_cap.in(cell) < stored.goals.settle_cap.in(cell);
  };
  if (wanted.goals.settle > 0 && std::ranges::any_of(stored.cells, has_lower_cap))
    differ("settle-cap", stored.goals.settle_cap.text(), wanted.goals.settle_cap.text());
  for (const auto& [option, table] : tables)
    differ(option, table_text(stored.cells[0].*table), table_text(wanted.cells[0].*table));

  for (const Parameter& parameter : parameters_of(stored.cells[0])) {
    const auto before = values_of(parameter, stored.cells), now = values_of(parameter, wanted.cells);
    const std::set<std::string> kept(now.begin(), now.end());
    if (std::ranges::all_of(before, [&](const std::string& value) { return kept.contains(value); })) continue;
    if (parameter.kind == Parameter::Kind::file) {
      differ(parameter.option, files_text(parameter, stored.cells), files_text(parameter, wanted.cells));
    } else {
      differ(parameter.option, fmt::to_string(fmt::join(before, ",")), fmt::to_string(fmt::join(now, ",")));
    }
  }
  // With --alpha a grid is not a product, so it may have every value and still lack a cell.
  for (std::size_t cell = 0; lines.empty() && cell < stored.cells.size(); ++cell) {
    Model stored_cell = stored.cells[cell];
    for (const auto& [option, table] : tables)
      stored_cell.*table = wanted.cells[0].*table;  // They are equal, and equal pointers compare faster.
    if (!std::ranges::binary_search(wanted.cells, stored_cell, comes_before))
      lines.push_back(
          fmt::format("alpha: the file has the cell {}, and this job does not", cell_key(stored_cell)));
  }
  return lines;
}

bool adds_no_work(const Plan& stored, const Plan& wanted) {
  return stored.units() == wanted.units() && stored.goals.text() == wanted.goals.text();
}

}  // namespace mg
