/// \file
/// The program mg_ensemble as a function. Link with mg::ensemble.
#pragma once

#include "mg/own_game.hpp"

namespace mg {

/// Runs the program mg_ensemble. Call it once, from main(): it initializes and finalizes MPI itself.
/// \param argc As given to main().
/// \param argv As given to main().
/// \return The exit code, for main() to return.
int run_ensemble(int argc, char** argv);

/// Runs the program mg_ensemble with an own game, whose parameters become options.
/// \param argc As given to main().
/// \param argv As given to main().
/// \param game The game that every cell plays.
/// \return The exit code, for main() to return.
int run_ensemble(int argc, char** argv, const OwnGame& game);

}  // namespace mg
