// Tracks each worker's heartbeat and its timeout.
#pragma once

#include <string>
#include <vector>

#include "ensemble/mpi/communicator.hpp"

namespace mg {

/// Knows which workers have not exited yet, and which of those have timed out.
class WorkerMonitor {
 public:
  /// The workers are the last `workers` ranks.
  WorkerMonitor(Communicator& comm, int workers);

  void mark_exited(int rank) { states_[rank] = State::exited; }
  bool is_silent(int rank) const { return states_[rank] == State::silent; }
  /// The workers that have not exited, in ascending order.
  std::vector<int> active() const;
  const std::vector<int>& silent() const { return silent_; }
  bool any_responsive() const;

  /// Updates which workers have been silent for this long. Returns a warning for each kind of change.
  std::vector<std::string> check_heartbeats(double seconds);
  /// "rank 3 on a", "ranks 3, 4 on a; rank 9 on b".
  std::string names_of(const std::vector<int>& ranks) const;

 private:
  enum class State { exited, responsive, silent };

  Communicator& comm_;
  std::vector<State> states_;  // by rank
  std::vector<int> silent_;
};

}  // namespace mg
