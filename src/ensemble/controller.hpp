// The course of a job on rank 0.
#pragma once

#include "ensemble/dispatcher.hpp"
#include "job/job.hpp"
#include "job/memory.hpp"

namespace mg {

/// Takes a job from its open output to its end: dispatches the runs, merges the results within the time
/// limit, and prints the outcome.
class Controller {
 public:
  Controller(Communicator& comm, Stopwatch start) : comm_(comm), start_(start) {}

  /// Returns the exit code, or throws.
  int play(const Job& job, const Manifest& manifest, MemoryShare memory, Output& output);
  /// Shuts down the other ranks. If a rank is lost, or the local worker is stuck, this process ends too.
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
