#pragma once

#include <string>
#include <vector>

#include "ensemble/mpi/communicator.hpp"

namespace mg {

/// The workers that have not yet left, and which of them are silent.
class WorkerMonitor {
 public:
  /// The last `players` ranks.
  WorkerMonitor(Communicator& comm, int workers);

  void mark_exited(int rank) { states_[rank] = State::exited; }
  bool is_silent(int rank) const { return states_[rank] == State::silent; }
  /// Ascending.
  std::vector<int> active() const;
  const std::vector<int>& silent() const { return silent_; }
  bool any_responsive() const;

  /// Finds who has been silent for this long, and who is back. Returns the warnings.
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
