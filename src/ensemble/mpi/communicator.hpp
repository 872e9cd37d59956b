// Messages between rank 0, which sends commands, and the workers, which send replies. Every wait has a
// timeout, whatever the other ranks do.
#pragma once

#include <functional>
#include <optional>
#include <thread>

#include "ensemble/mpi/message_queues.hpp"
#include "ensemble/mpi/timeouts.hpp"

namespace mg {

class Communicator {
 public:
  struct Setup {
    /// If false, MPI is not started and there is a single rank.
    bool with_mpi = false;
    std::string startup_data = {};  ///< gathered on rank 0, in Topology::startup_data
    /// Called repeatedly during MPI_Init, which can be interrupted only by ending the process.
    std::function<void()> while_starting = [] {};
    /// Each fragment counts as a heartbeat, so it must arrive quickly even on a slow link.
    std::size_t fragment_bytes = 1 << 20;
  };

  explicit Communicator(const Setup& setup);
  Communicator(const Communicator&) = delete;
  Communicator& operator=(const Communicator&) = delete;
  ~Communicator() { close(0, timeouts_.mpi_finalize(topology().ranks_on_machine)); }

  int rank() const { return topology().rank; }
  int size() const { return topology().size; }
  const Topology& topology() const { return queues_.topology; }
  /// How many ranks the launcher says that it has started. It can exceed size() if it is of another MPI.
  int launched_size() const { return launched_size_; }
  Timeouts timeouts() const { return timeouts_; }

  // For rank 0.
  void send_command(int rank, int tag, std::shared_ptr<const std::string> bytes);
  void send_command(int rank, int tag, std::string bytes = {});
  /// Returns nothing if no reply arrives in that time.
  std::optional<Message> next_reply(double seconds);
  /// Whether so much is queued for sending that a long command should wait.
  bool is_congested();
  /// Seconds since that rank's last heartbeat or message.
  double seconds_silent(int rank);

  // For a worker. The calls that wait end the process if rank 0 times out.
  void send_reply(int tag, std::string bytes = {});
  /// Whether a long reply is still waiting to be sent.
  bool has_unsent_reply();
  void wait_until_sent();
  bool has_command() const { return queues_.has_commands.load(std::memory_order_relaxed); }
  /// Returns nothing once rank 0 shuts down.
  std::optional<Message> next_command();

  /// Shuts down MPI. Rank 0 waits up to `seconds` for the workers; if one is missing, it aborts all ranks
  /// with `exit_code`.
  void close(int exit_code, double seconds);
  /// Ends every rank at once.
  [[noreturn]] void abort(int exit_code);

 private:
  using Lock = std::unique_lock<std::mutex>;

  /// Returns whether `done` became true in that time.
  template <class Done>
  bool wait(Lock& lock, double seconds, Done done);
  void enqueue(OutgoingMessage message);
  void enter(MessageQueues::Phase phase);
  Message wait_for_command();
  /// Returns false if a worker is lost, or if `waited` passes `seconds`.
  bool all_workers_acknowledge(int tag, const Stopwatch& waited, double seconds);

  const Timeouts timeouts_ = Timeouts::from_environment();
  int launched_size_ = 1;
  MessageQueues queues_;
  bool has_shutdown_command_ = false;  // rank 0 has begun the shutdown
  std::thread progress_thread_;
};

}  // namespace mg
