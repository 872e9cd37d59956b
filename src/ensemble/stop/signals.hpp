// Turns signals into a request to stop, which is handled like the time limit.
#pragma once

namespace mg {

/// Installs handlers for the signals by which a user, a terminal or a scheduler ends a process.
void catch_stop_signals();

/// The name of the stop signal that was received, or null.
const char* stop_signal();

}  // namespace mg
