// The ranks of a job. Rank 0's dealer sends orders, and each rank's player sends reports. No call waits
// without a bound, whatever the other ranks do.
#pragma once

#include <functional>
#include <optional>

#include "ensemble/mpi/message_queues.hpp"
#include "ensemble/mpi/timeouts.hpp"

namespace mg {

class Communicator {
 public:
  struct Setup {
    /// Without it there is one rank, which still knows how many the launcher has put on its machine.
    bool with_mpi = false;
    std::string startup_data = {};  ///< for rank 0
    /// Called while MPI starts, which only the end of the process can cut short.
    std::function<void()> while_starting = [] {};
    /// A piece that arrives is a sign of life, so one must be quick even on a slow link.
    std::size_t fragment_bytes = 1 << 20;
  };

  explicit Communicator(const Setup& setup);
  Communicator(const Communicator&) = delete;
  Communicator& operator=(const Communicator&) = delete;
  ~Communicator() { close(0, timeouts_.mpi_finalize(topology().ranks_on_machine)); }

  int rank() const { return topology().rank; }
  int size() const { return topology().size; }
  const Topology& topology() const { return queues_.topology; }
  Timeouts timeouts() const { return timeouts_; }

  // For the dealer.
  void send_command(int rank, int tag, std::shared_ptr<const std::string> bytes);
  void send_command(int rank, int tag, std::string bytes = {});
  /// Nothing if none comes in that time.
  std::optional<Message> next_reply(double seconds);
  /// Whether so much is on its way out that a long order should wait.
  bool is_congested();
  /// Seconds since that rank's last heartbeat or mail.
  double seconds_silent(int rank);

  // For the player. A worker's process ends in these once rank 0 is gone.
  void send_reply(int tag, std::string bytes = {});
  /// Whether a long report has yet to leave.
  bool has_unsent_reply();
  void wait_until_sent();
  bool has_command() const { return queues_.has_commands.load(std::memory_order_relaxed); }
  /// Nothing once rank 0 closes.
  std::optional<Message> next_command();

  /// Workers wait here for rank 0, and rank 0 for them, up to `seconds`. Unless all come, every rank ends
  /// with `exit_code`.
  void close(int exit_code, double seconds);
  /// Ends every rank at once.
  [[noreturn]] void abort(int exit_code);

 private:
  using Lock = std::unique_lock<std::mutex>;

  /// Returns whether `done` came true in that time.
  template <class Done>
  bool wait(Lock& lock, double seconds, Done done);
  void enqueue(OutgoingMessage message);
  void enter(MessageQueues::Phase phase);
  bool shut_down_workers(double seconds);

  const Timeouts timeouts_ = Timeouts::from_environment();
  MessageQueues queues_;
  bool has_shutdown_command_ = false;  // rank 0's goodbye has come
  std::thread progress_thread_;
};

}  // namespace mg
