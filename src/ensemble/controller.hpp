#pragma once

#include "ensemble/dispatcher.hpp"
#include "job/job.hpp"
#include "job/memory.hpp"

namespace mg {

/// Rank 0 from the open output to the end, within the time limit: the play, the join, and the last words.
class Controller {
 public:
  Controller(Communicator& comm, Stopwatch start) : comm_(comm), start_(start) {}

  /// Returns the exit code, or throws.
  int play(const Job& job, const Manifest& manifest, MemoryShare memory, Output& output);
  /// Ends the other ranks. If one is lost, or this one's player is stuck, it ends this process too.
  void close(int exit_code);

 private:
  Dispatcher::Outcome dispatch(const Job& job, const Manifest& manifest, MemoryShare memory, Output& output,
                               const Deadline& deadline);

  Communicator& comm_;
  Stopwatch start_;
  std::optional<Deadline> deadline_;
  bool all_workers_exited_ = true, local_worker_is_stuck_ = false;
};

}  // namespace mg
