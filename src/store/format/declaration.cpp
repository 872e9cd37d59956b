// game NAME VERSION K_RANKS [SOURCE_DIGEST]
// parameter NAME WHOLE DEFAULT LOWEST HIGHEST HELP…
// word_parameter NAME COUNT WORD… HELP…
// file_parameter NAME HELP…
// column NAME WIDTH DESCRIPTION…
// series NAME WIDTH DESCRIPTION…
// simulation OPTION…   only if the game owns its whole step: the built-in parameters that it reads
// cell KEY…        only where a cell's columns are not the first cell's: those that follow are its own
#include "store/format/declaration.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <iterator>
#include <map>
#include <sstream>

#include "model/own_game.hpp"

namespace mg {
namespace {

std::string on_one_line(std::string text) {
  std::ranges::replace(text, '\n', ' ');
  return text;
}

std::string parameter_line(const OwnParameter& own) {
  const std::string help = on_one_line(own.help);
  if (own.is_file) return fmt::format("file_parameter {} {}\n", own.name, help);
  if (!own.words.empty())
    return fmt::format("word_parameter {} {} {} {}\n", own.name, own.words.size(), fmt::join(own.words, " "),
                       help);
  return fmt::format("parameter {} {:d} {} {} {} {}\n", own.name, own.whole, own.fallback, own.lowest,
                     own.highest, help);
}

std::string column_lines(const Model& cell) {
  std::string lines;
  for (const RunColumn& column : cell.own_game->columns(cell))
    lines += fmt::format("column {} {} {}\n", column.name, column.width, on_one_line(column.description));
  for (const RunColumn& series : series_of(cell))
    lines += fmt::format("series {} {} {}\n", series.name, series.width, on_one_line(series.description));
  return lines;
}

/// Columns or series by cell_key(), with those of the first cell under the empty key.
using ColumnsByCell = std::map<std::string, std::vector<RunColumn>>;

const std::vector<RunColumn>& columns_of(const ColumnsByCell& columns, const Model& cell) {
  const auto own = columns.size() > 1 ? columns.find(cell_key(cell)) : columns.end();
  return own == columns.end() ? columns.at("") : own->second;
}

/// The series of the first cell, each with its width in any cell.
std::vector<RunColumn> series_with_widths(const ColumnsByCell& stored) {
  std::vector<RunColumn> series = stored.at("");
  for (std::size_t index = 0; index < series.size(); ++index)
    series[index].width_for = [stored, index](const Model& cell) {
      return columns_of(stored, cell).at(index).width;
    };
  return series;
}

/// Stands for the class of a game that was read from a file.
std::unique_ptr<Simulation> refuse_to_play(const Model& model, Generator& /*draws*/) {
  throw InputError(fmt::format("this program does not contain the game {}", model.own_game->name));
}

}  // namespace

std::string declaration_of(std::span<const Model> cells) {
  if (!cells[0].own_game) return "";
  const DeclaredGame& game = *cells[0].own_game;
  std::string text = fmt::format("game {} {} {:d}{}{}\n", game.name, game.version, game.k_ranks,
                                 game.source_digest.empty() ? "" : " ", game.source_digest);
  for (const OwnParameter& own : game.parameters) text += parameter_line(own);
  if (game.simulation) text += fmt::format("simulation {}\n", fmt::join(game.built_in_parameters, " "));
  const std::string usual = column_lines(cells[0]);
  text += usual;
  for (const Model& cell : cells) {
    if (const std::string lines = column_lines(cell); lines != usual)
      text += fmt::format("cell {}\n{}", cell_key(cell), lines);
  }
  return text;
}

Model declared_model(const std::string& declaration) {
  if (declaration.empty()) return {};
  OwnGame game;
  ColumnsByCell columns = {{"", {}}}, series = columns;
  std::istringstream lines(declaration);
  std::string cell;
  for (std::string line, kind; std::getline(lines, line);) {
    std::istringstream words(line);
    const auto read = [&](auto&... fields) {
      if (!(words >> ... >> fields)) throw std::runtime_error("its own game is declared wrongly: " + line);
      std::string rest;
      std::getline(words >> std::ws, rest);
      return rest;
    };
    words >> kind;
    if (kind == "game") {
      game.source_digest = read(game.name, game.version, game.k_ranks);
    } else if (kind == "parameter") {
      OwnParameter& own = game.parameters.emplace_back();
      own.help = read(own.name, own.whole, own.fallback, own.lowest, own.highest);
    } else if (kind == "file_parameter") {
      OwnParameter& own = game.parameters.emplace_back(file_parameter("", ""));
      own.help = read(own.name);
    } else if (kind == "word_parameter") {
      std::string name;
      std::size_t count = 0;
      std::vector<std::string> choices;
      words >> name >> count;
      while (words && choices.size() + 1 < count) words >> choices.emplace_back();
      const std::string help = read(choices.emplace_back());
      game.parameters.push_back(word_parameter(name, help, choices));
    } else if (kind == "simulation") {
      game.simulation.create = refuse_to_play;
      game.built_in_parameters.assign(std::istream_iterator<std::string>(words), {});
    } else if (kind == "column" || kind == "series") {
      RunColumn& column = (kind == "column" ? columns : series)[cell].emplace_back();
      column.description = read(column.name, column.width);
    } else if (kind == "cell") {
      columns[cell = line.substr(kind.size() + 1)];
    }
  }
  game.observables = {{[columns](const Model& model) { return columns_of(columns, model); }, nullptr}};
  game.series = series_with_widths(series);
  return model_of(std::move(game));
}

}  // namespace mg
