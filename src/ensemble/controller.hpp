#pragma once

#include "ensemble/dispatcher.hpp"
#include "job/job.hpp"
#include "job/memory.hpp"

namespace mg {

/// Rank 0 from the open output to the end, within the time limit: the play, the join, and the last words.
class Conductor {
 public:
  Conductor(World& world, Stopwatch start) : world_(world), start_(start) {}

  /// Returns the exit code, or throws.
  int play(const Job& job, const Manifest& manifest, MemoryShare memory, Output& output);
  /// Ends the other ranks. If one is lost, or this one's player is stuck, it ends this process too.
  void close(int exit_code);

 private:
  Dealer::Outcome deal(const Job& job, const Manifest& manifest, MemoryShare memory, Output& output,
                       const Deadline& deadline);

  World& world_;
  Stopwatch start_;
  std::optional<Deadline> deadline_;
  bool all_have_left_ = true, own_player_is_stuck_ = false;
};

}  // namespace mg
