// The event loop of rank 0 while runs are being played.
#pragma once

#include <set>

#include "base/progress_bar.hpp"
#include "ensemble/protocol.hpp"
#include "ensemble/schedule/assignments.hpp"
#include "ensemble/stop/deadline.hpp"
#include "ensemble/stop/signals.hpp"
#include "ensemble/worker_monitor.hpp"
#include "store/output.hpp"

namespace mg {

/// Sends batches to the workers, saves what they return, and tells them when to stop.
class Dispatcher {
 public:
  struct Outcome {
    std::int64_t played = 0;
    bool is_done = false;  ///< whether every run that the job needs is saved
    double seconds = 0, busy_seconds = 0;
    std::string stopped_by, error;       ///< the first cause of a stop, and the first error
    bool is_bad_input = false;           ///< whether that error is an InputError
    std::vector<int> remaining_workers;  ///< ranks that have not exited, in ascending order
  };

  Dispatcher(Communicator& comm, const JobConfig& config, Output& output, const Deadline& deadline,
             ProgressBar::Style style);

  /// Returns once every worker has exited or timed out, even after an error.
  Outcome run();

 private:
  void handle_reply(const Message& reply);
  void save(const Message& reply);
  /// Credits the progress bar with work that an earlier start has checkpointed.
  void add_resumed_seconds(double seconds);
  void handle_exit(int rank, const WorkerExit& worker_exit);
  void discard_checkpoint(const Assignments::Assignment& assignment, const std::string& reason);
  std::optional<Assignments::Assignment> next_assignment();
  void assign_to_idle_workers();
  void run_periodic_tasks();
  void stop_workers();
  void warn_once(const std::string& text);
  template <class Action>
  void guarded(Action action);

  Communicator& comm_;
  const JobConfig& config_;
  const Deadline& deadline_;
  Output& output_;
  const Stopwatch clock_;
  Scheduler scheduler_;
  ProgressBar progress_;
  Assignments assignments_;
  WorkerMonitor monitor_;
  std::vector<int> idle_workers_;  // ranks that are waiting for a batch
  std::set<std::string> warned_;
  double checkpointed_seconds_ = 0;  // estimated work in the checkpoints of the scheduled runs
  bool stopping_ = false;
  double next_checkpoint_ = 0, next_heartbeat_check_ = 0;
  std::optional<double> give_up_at_;  // set once the workers are told to stop
  Outcome outcome_;
};

}  // namespace mg
