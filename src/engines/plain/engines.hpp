// Creates the plain engines, which play one agent at a time and define every game.
#pragma once

#include "engines/engine.hpp"

namespace mg::plain {

std::unique_ptr<Engine> make_minority_engine(const EngineSetup& setup);
std::unique_ptr<Engine> make_evolutionary_engine(const EngineSetup& setup);

inline std::unique_ptr<Engine> make_engine(const EngineSetup& setup) {
  return setup.model.game == Game::evolutionary ? make_evolutionary_engine(setup)
                                                : make_minority_engine(setup);
}

}  // namespace mg::plain
