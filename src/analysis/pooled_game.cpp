#include "analysis/pooled_game.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "mg/error.hpp"
#include "model/own_game.hpp"
#include "model/source_digest.hpp"
#include "store/format/declaration.hpp"

namespace mg {

void PooledGame::add(const std::string& file, std::span<const Model> cells) {
  if (first_file_.empty()) {
    first_file_ = file;
    first_cell_ = cells[0];
  }
  const std::string first_game = game_text(first_cell_), game = game_text(cells[0]);
  const bool is_edited = only_source_differs(first_cell_, cells[0]);
  if (game != first_game && !(is_edited && ignores_source_)) {
    throw InputError(
        fmt::format("cannot pool different games: {} holds {}, but {} holds {}. Analyse each by itself{}.",
                    first_file_, first_game, file, game,
                    is_edited ? ", or pass --ignore-source if the two sources play exactly the same" : ""));
  }
  by_declaration_.emplace(declaration_of(cells), cells[0].own_game);
}

void PooledGame::unify_columns(std::span<Model> cells) const {
  if (by_declaration_.size() < 2) return;
  const auto all_columns = [games = by_declaration_](const Model& cell) {
    std::vector<RunColumn> all;
    for (const auto& [declaration, game] : games) {
      for (const RunColumn& column : game->columns(cell)) {
        const auto known = std::ranges::find(all, column.name, &RunColumn::name);
        if (known == all.end()) {
          all.push_back(column);
        } else if (known->width != column.width) {
          throw InputError(
              fmt::format("cannot pool the column {}: its width is {} in one file, and {} in another",
                          column.name, known->width, column.width));
        }
      }
    }
    return all;
  };
  OwnGame joint = static_cast<const OwnGame&>(*cells[0].own_game);
  joint.observables = {{all_columns, nullptr}};
  const Model model = model_of(std::move(joint));
  for (Model& cell : cells) cell.own_game = model.own_game;
}

}  // namespace mg
