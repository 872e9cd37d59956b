#include "model/source_digest.hpp"

#include <fmt/format.h>

#include <utility>

#include "model/own_game.hpp"

// Only a program that mg_build has built defines this. In any other its address is null.
extern "C" [[gnu::weak]] const char mg_source_digest[];

namespace mg {

OwnGame with_source_digest(OwnGame game) {
  const char* const digest = mg_source_digest;
  if (digest != nullptr) game.source_digest = digest;
  return game;
}

bool only_source_differs(const Model& one, const Model& other) {
  if (!one.own_game || !other.own_game || one.own_game->source_digest == other.own_game->source_digest)
    return false;
  OwnGame with_other_source = static_cast<const OwnGame&>(*one.own_game);
  with_other_source.source_digest = other.own_game->source_digest;
  return game_text(model_of(std::move(with_other_source))) == game_text(other);
}

std::string plays_as_advice(const Model& stored) {
  const std::string& digest = stored.own_game->source_digest;
  return fmt::format(
      "If the game's source still plays exactly as it did for that file, build it with mg_build --plays-as "
      "{0}, "
      "or in Python pass plays_as=\"{0}\".",
      digest.empty() ? "none" : digest);
}

}  // namespace mg
