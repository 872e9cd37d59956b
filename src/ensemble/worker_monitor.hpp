#pragma once

#include <string>
#include <vector>

#include "ensemble/mpi/communicator.hpp"

namespace mg {

/// The workers that have not yet left, and which of them are silent.
class Crew {
 public:
  /// The last `players` ranks.
  Crew(World& world, int players);

  void leave(int rank) { states_[rank] = State::gone; }
  bool is_silent(int rank) const { return states_[rank] == State::silent; }
  /// Ascending.
  std::vector<int> present() const;
  const std::vector<int>& silent() const { return silent_; }
  bool has_anyone_who_answers() const;

  /// Finds who has been silent for this long, and who is back. Returns the warnings.
  std::vector<std::string> take_roll(double seconds);
  /// "rank 3 on a", "ranks 3, 4 on a; rank 9 on b".
  std::string names_of(const std::vector<int>& ranks) const;

 private:
  enum class State { gone, answering, silent };

  World& world_;
  std::vector<State> states_;  // by rank
  std::vector<int> silent_;
};

}  // namespace mg
