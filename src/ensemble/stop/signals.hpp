// Signals, which stop a job by the same path as its deadline.
#pragma once

namespace mg {

/// From now on the signals by which a user, a terminal or a scheduler ends a process ask for a stop.
void catch_stop_signals();

/// The name of the signal that has come, or null.
const char* stop_signal();

}  // namespace mg
