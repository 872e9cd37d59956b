// game NAME VERSION K_RANKS [SOURCE_DIGEST]
// parameter NAME WHOLE DEFAULT LOWEST HIGHEST HELP…
// column NAME WIDTH DESCRIPTION…
// cell KEY…        only where a cell's columns are not the first cell's: those that follow are its own
#include "store/format/declaration.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <sstream>

#include "model/own_game.hpp"

namespace mg {
namespace {

std::string on_one_line(std::string text) {
  std::ranges::replace(text, '\n', ' ');
  return text;
}

std::string column_lines(const Model& cell) {
  std::string lines;
  for (const RunColumn& column : cell.own_game->columns(cell))
    lines += fmt::format("column {} {} {}\n", column.name, column.width, on_one_line(column.description));
  return lines;
}

}  // namespace

std::string declaration_of(std::span<const Model> cells) {
  if (!cells[0].own_game) return "";
  const DeclaredGame& game = *cells[0].own_game;
  std::string text = fmt::format("game {} {} {:d}{}{}\n", game.name, game.version, game.k_ranks,
                                 game.source_digest.empty() ? "" : " ", game.source_digest);
  for (const OwnParameter& own : game.parameters) {
    text += fmt::format("parameter {} {:d} {} {} {} {}\n", own.name, own.whole, own.fallback, own.lowest,
                        own.highest, on_one_line(own.help));
  }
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
  std::map<std::string, std::vector<RunColumn>> columns = {{"", {}}};  // by cell_key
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
    } else if (kind == "column") {
      RunColumn& column = columns[cell].emplace_back();
      column.description = read(column.name, column.width);
    } else if (kind == "cell") {
      columns[cell = line.substr(kind.size() + 1)];
    }
  }
  const auto columns_of = [columns = std::move(columns)](const Model& model) {
    const auto own = columns.size() > 1 ? columns.find(cell_key(model)) : columns.end();
    return own == columns.end() ? columns.at("") : own->second;
  };
  game.observables = {{columns_of, nullptr}};
  return model_of(std::move(game));
}

}  // namespace mg
