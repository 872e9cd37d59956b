// Gives this program's rule to cells that were decoded from a file or a message, which can only name a game.
#pragma once

#include <fmt/format.h>

#include <span>
#include <string_view>

#include "base/program.hpp"
#include "model/own_game.hpp"

namespace mg {

/// Throws `Error` if the cells, which come from `source`, are of another game. `advice` ends its message.
template <class Error>
void attach_own_rule(std::span<Model> cells, std::string_view source, std::string_view advice) {
  const Model& own = ensemble_program().defaults;
  if (game_text(own) != game_text(cells[0])) {
    throw Error(fmt::format("{} is of another game: it holds {}, and this program plays {}; {}", source,
                            game_text(cells[0]), game_text(own), advice));
  }
  for (Model& cell : cells) cell.own_game = own.own_game;
}

}  // namespace mg
