#include "job/grid.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <functional>
#include <map>
#include <optional>

#include "base/quoted_name.hpp"
#include "base/text.hpp"
#include "job/file_axis.hpp"
#include "job/graphs/network_file.hpp"
#include "job/parse/input_hints.hpp"
#include "job/parse/values.hpp"
#include "job/plan.hpp"
#include "job/tables/omega_file.hpp"
#include "mg/limits.hpp"
#include "mg/observer.hpp"
#include "model/parameters.hpp"
#include "model/rules/decimals.hpp"

namespace mg {
namespace {

std::vector<double> numbers_of(const Parameter& parameter, const std::string& text) {
  // -N 1,501 is far more likely to mean 1501 than the list 1, 501.
  if (parameter.name == "N" && text.size() == 5 && text[1] == ',' &&
      text.find_first_not_of("0123456789", 2) == std::string::npos) {
    throw InputError(quote_for_message(text) +
                     " is ambiguous: write one number without the comma, or a list with a space after it");
  }
  try {
    std::vector<double> values = parse_list(text, parameter.kind == Parameter::Kind::integer);
    for (const double value : {values.front(), values.back()}) {
      if (const std::string fault = parameter.range_error(value); !fault.empty()) throw InputError(fault);
    }
    return values;
  } catch (const InputError& error) {  // 0:1:0,1 fails on a step of 0, but the comma is the cause
    const std::string warning = warning_about_list(text, parameter);
    if (warning.empty() || std::string_view(error.what()).find("ambiguous") != std::string::npos) throw;
    throw InputError(fmt::format("{}. In {}, {}", error.what(), quote_for_message(text), warning));
  }
}

std::vector<double> values_of(const Parameter& parameter, const Setting& setting) {
  return setting.read([&](const std::string& text) {
    return parameter.kind == Parameter::Kind::word ? parse_words(text, parameter.words)
                                                   : numbers_of(parameter, text);
  });
}

std::vector<double> values_of(const Settings& settings, std::string_view option) {
  return values_of(*std::ranges::find(parameters(), option, &Parameter::option),
                   setting_or_default(ensemble_program(), settings, option));
}

NamedFile read_named_file(const Settings& settings, const std::string& option, const FileSource& files,
                          std::int64_t limit) {
  return settings.at(option).read([&](const std::string& name) { return files.read(option, name, limit); });
}

/// The number of history bits decides whether a column can hold strategies, so every m must agree on the
/// columns.
OmegaFile read_omega(const Settings& settings, const FileSource& files, Grid& grid) {
  const NamedFile source = read_named_file(settings, "omega", files, limits::omega_file_bytes);
  const OmegaFile parsed = parse_omega_file(source.content, source.name);
  const auto read_with = [&](bool largest_memory, Warnings& warnings) {
    const auto value = [&](std::string_view option, bool largest) {
      const std::vector<double> values = values_of(settings, option);
      return static_cast<int>(largest ? values.back() : values.front());
    };
    OmegaShape shape{value("agents", false), value("memory", largest_memory), std::nullopt};
    if (settings.contains("alloy-memory"))
      shape.memory = std::max(shape.memory, value("alloy-memory", largest_memory));
    if (settings.contains("strategies")) shape.strategies = value("strategies", false);
    OmegaFile file = parsed;
    remove_labels(file, shape, warnings);
    return file;
  };
  OmegaFile file = read_with(false, grid.warnings);
  if (Warnings repeated; read_with(true, repeated).columns != file.columns) {
    file.refuse(file.lines[0],
                "the first column would be an index at the smallest m and a strategy at the largest; "
                "remove it, or name the strategies in a header such as agent,s1,s2");
  }
  grid.notes.push_back(fmt::format("{}: {}", source.description(), file.summary()));
  return file;
}

/// Refuses an option that would have no effect. validate() cannot, since it sees the values and not the
/// options.
void refuse_ineffective_options(const Settings& settings, bool evolutionary) {
  const auto given = [&](std::string_view option) { return settings.contains(option); };
  const auto refuse_unless = [&](std::string_view option, bool allowed, std::string_view reason) {
    if (given(option) && !allowed)
      throw InputError(fmt::format("{}: {}", settings.find(option)->second.place, reason));
  };
  const auto needs_strategies = [&](std::string_view option) {
    refuse_unless(option, !evolutionary,
                  "has no meaning with --game evolutionary, whose agents hold no strategies and score one "
                  "point a step");
  };
  for (const Parameter& parameter : parameters()) {
    const std::string_view name = parameter.name;
    if (name == "ruin" || name == "mutation") {
      refuse_unless(parameter.option, evolutionary, "needs --game evolutionary");
    } else if (name != "N" && name != "m" && name != "history" && name != "game" && name != "resource") {
      needs_strategies(parameter.option);
    }
  }
  needs_strategies("omega");
  needs_strategies("network");
  refuse_unless("alpha", !given("agents"), "takes the place of -N; give one of them");
  refuse_unless("alpha", !given("omega"), "cannot go with --omega, whose rows fix N");
  refuse_unless("histories", !given("memory"), "takes the place of -m; give one of them");
  refuse_unless("network", !given("link-probability"),
                "cannot go with --link-probability, which draws a graph");
  refuse_unless("sharing", given("network") || given("link-probability"),
                "needs --link-probability or --network");
  refuse_unless("temperature", !given("theta"),
                "cannot go with --theta, which is another rule for the same choice");
  refuse_unless("thermal-fraction", given("theta") || given("temperature"), "needs --theta or --temperature");
  refuse_unless("alloy-memory", given("alloy-agents"), "needs --alloy-agents");
  refuse_unless("alloy-agents", given("alloy-memory"), "needs --alloy-memory");
}

bool is_evolutionary(const Settings& settings) {
  const std::vector<double> games = values_of(settings, "game");
  if (games.size() > 1)
    throw InputError(settings.at("game").place + ": a job plays one game; pool two jobs with mg_analyze");
  return games[0] == static_cast<int>(Game::evolutionary);
}

/// --alpha is an axis of the grid, but not a parameter of a cell. It sets N from the cell's P, so it is swept
/// last.
const Parameter& alpha_axis() {
  static const Parameter alpha{
      .name = "alpha",
      .option = "alpha",
      .symbol = "",
      .kind = Parameter::Kind::real,
      .access = {nullptr,
                 [](Model& cell, double value) {
                   const double odd =
                       2 * std::floor(snap_to_integer(static_cast<double>(cell.histories()) / value / 2)) + 1;
                   if (odd > limits::agents) {
                     throw InputError(
                         fmt::format("--alpha: {} at P = {} needs {} agents, and the limit is {}", value,
                                     cell.histories(), odd, limits::agents));
                   }
                   cell.agents = static_cast<int>(odd);
                 }},
      .lowest = 1e-7,
      .highest = 1e10,
      .help = ""};
  return alpha;
}

std::vector<Model> sweep(const std::vector<Model>& cells, const Parameter& parameter,
                         const std::vector<double>& values) {
  if (std::ssize(cells) * std::ssize(values) > limits::cells) {
    throw InputError(
        fmt::format("--{}: the grid grows past the limit of {} cells; shorten a list, or split the job",
                    parameter.option, limits::cells));
  }
  std::vector<Model> product;
  for (Model cell : cells) {
    for (const double value : values) {
      parameter.set(cell, value);
      product.push_back(cell);
    }
  }
  return product;
}

void add_axis(Grid& grid, const Parameter& parameter, const Setting& setting) {
  const auto values = values_of(parameter, setting);
  grid.cells = sweep(grid.cells, parameter, values);
  std::vector<std::string> texts(values.size());
  std::ranges::transform(values, texts.begin(), [&](double value) { return parameter.text(value); });
  grid.text += fmt::format("{} = {}\n", parameter.option, fmt::join(texts, ", "));
  if (const std::string warning = warning_about_list(setting.text, parameter); !warning.empty()) {
    if (texts.size() > 12) *texts.erase(texts.begin() + 9, texts.end() - 2) = "...";
    grid.warnings.push_back(fmt::format("{}: {} is read as the list {}; {}", setting.place,
                                        quote_for_message(setting.text), fmt::join(texts, ", "), warning));
  }
}

/// Gives the grid's one cell all the files, and returns the sorted digests for each option.
std::map<std::string_view, std::vector<double>> read_file_parameters(Grid& grid, const Settings& settings,
                                                                     const FileSource& source) {
  std::map<std::string_view, std::vector<double>> digests;
  InputFiles all;
  for (const Parameter& parameter : parameters_of(grid.cells[0])) {
    if (parameter.kind != Parameter::Kind::file) continue;
    const std::string option(parameter.option);
    for (const InputFile& file : read_file_axis(option, settings.at(option), source, grid.warnings)) {
      digests[parameter.option].push_back(file.digest());
      all.push_back(file);
    }
    std::ranges::sort(digests[parameter.option]);
  }
  grid.cells[0].input_files = distinct_input_files(all);
  return digests;
}

void add_file_axis(Grid& grid, const Parameter& parameter, const std::vector<double>& digests) {
  grid.cells = sweep(grid.cells, parameter, digests);
  std::vector<std::string> names(digests.size());
  std::ranges::transform(digests, names.begin(), [&](double digest) {
    return quote_name(find_input_file(grid.cells[0], digest)->name());
  });
  grid.text += fmt::format("{} = {}\n", parameter.option, fmt::join(names, ", "));
}

/// The cells must be sorted, so that N is smallest in the first and largest in the last.
void add_network(Grid& grid, const NamedFile& file) {
  const NetworkFile network = parse_network_file(
      file.content, file.name, {grid.cells.front().agents, grid.cells.back().agents}, grid.warnings);
  for (Model& cell : grid.cells) cell.network = network.links;
  grid.notes.push_back(fmt::format("{}: {}", file.description(), network.summary));
  grid.text += fmt::format("network = {}\n", quote_name(file.name));
}

}  // namespace

std::string missing_file_option(const Settings& settings) {
  for (const Parameter& parameter : parameters_of(ensemble_program().defaults)) {
    if (parameter.kind == Parameter::Kind::file && !settings.contains(parameter.option))
      return std::string(parameter.option);
  }
  return "";
}

Grid build_grid(const Settings& settings, const FileSource& files) {
  if (const std::string option = missing_file_option(settings); !option.empty())
    throw InputError(
        fmt::format("this game needs --{} FILE: {}", option, ensemble_program().find(option)->help));
  const bool evolutionary = is_evolutionary(settings);
  refuse_ineffective_options(settings, evolutionary);

  Grid grid{{ensemble_program().defaults}, ""};
  const auto file_digests = read_file_parameters(grid, settings, files);
  Settings resolved = settings;
  std::optional<OmegaFile> omega;
  if (settings.contains("omega")) {
    omega = read_omega(settings, files, grid);
    const std::string& path = omega->name;
    resolved.emplace("strategies", Setting{std::to_string(omega->columns), path + ": columns"});
    grid.cells[0].omega = std::make_shared<const OmegaTable>(omega->table);
    grid.text = fmt::format("omega = {}\n", quote_name(path));
  }
  if (evolutionary) grid.cells[0].strategies = 0;
  if (const auto histories = settings.find("histories"); histories != settings.end()) {
    resolved.emplace("space", Setting{"fss", histories->second.place});
    resolved.emplace("history", Setting{"random", histories->second.place});
  }

  for (const Parameter& parameter : parameters_of(ensemble_program().defaults)) {
    const bool always = parameter.name == "s" || parameter.name == "space"
                            ? !evolutionary
                            : parameter.is_core() || parameter.is_own() || parameter.name == "history";
    const bool replaced = (parameter.name == "N" && settings.contains("alpha")) ||
                          (parameter.name == "m" && settings.contains("histories"));
    if (parameter.kind == Parameter::Kind::file) {
      add_file_axis(grid, parameter, file_digests.at(parameter.option));
    } else if (!replaced && (always || resolved.contains(parameter.option))) {
      add_axis(grid, parameter, setting_or_default(ensemble_program(), resolved, parameter.option));
    }
  }
  if (settings.contains("alpha")) add_axis(grid, alpha_axis(), settings.at("alpha"));
  if (settings.contains("alpha") || settings.contains("histories")) {  // These set N and m out of order.
    std::ranges::sort(grid.cells, comes_before);
    grid.cells.erase(std::unique(grid.cells.begin(), grid.cells.end(), std::not_fn(comes_before)),
                     grid.cells.end());
  }
  if (settings.contains("network"))
    add_network(grid, read_named_file(settings, "network", files, limits::network_file_bytes));
  for (const Model& cell : grid.cells) {
    if (omega && cell.has_strategy_numbers()) omega->check_against(cell);
    validate(cell);
    if (cell.own_game) run_columns(cell);  // which refuses names that cannot be used
  }
  return grid;
}

}  // namespace mg
