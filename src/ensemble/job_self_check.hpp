// Chooses the cells and the schedules with which a job checks that its game can be restarted.
#pragma once

#include <string>

#include "job/job.hpp"

namespace mg {

/// Checks a short run of a few cells of an own game, in about a second at most. Throws InputError if the game
/// cannot be restarted.
void self_check_briefly(const Job& job);

/// Checks one run of every cell with its full schedule, and returns a line that says so. Throws likewise.
std::string self_check_fully(const Job& job);

}  // namespace mg
