// The ranks of a job. Rank 0's dealer sends orders, and each rank's player sends reports. No call waits
// without a bound, whatever the other ranks do.
#pragma once

#include <functional>
#include <optional>

#include "ensemble/mpi/message_queues.hpp"
#include "ensemble/mpi/timeouts.hpp"

namespace mg {

class World {
 public:
  struct Setup {
    /// Without it there is one rank, which still knows how many the launcher has put on its machine.
    bool with_mpi = false;
    std::string introduction = {};  ///< for rank 0
    /// Called while MPI starts, which only the end of the process can cut short.
    std::function<void()> while_starting = [] {};
    /// A piece that arrives is a sign of life, so one must be quick even on a slow link.
    std::size_t piece_bytes = 1 << 20;
  };

  explicit World(const Setup& setup);
  World(const World&) = delete;
  World& operator=(const World&) = delete;
  ~World() { close(0, patience_.with_end(place().ranks_on_machine)); }

  int rank() const { return place().rank; }
  int size() const { return place().size; }
  const Place& place() const { return room_.place; }
  Patience patience() const { return patience_; }

  // For the dealer.
  void order(int rank, int tag, std::shared_ptr<const std::string> bytes);
  void order(int rank, int tag, std::string bytes = {});
  /// Nothing if none comes in that time.
  std::optional<Message> next_report(double seconds);
  /// Whether so much is on its way out that a long order should wait.
  bool is_congested();
  /// Seconds since that rank's last heartbeat or mail.
  double silence_of(int rank);

  // For the player. A worker's process ends in these once rank 0 is gone.
  void report(int tag, std::string bytes = {});
  /// Whether a long report has yet to leave.
  bool is_reporting();
  void finish_reporting();
  bool has_order() const { return room_.has_orders.load(std::memory_order_relaxed); }
  /// Nothing once rank 0 closes.
  std::optional<Message> next_order();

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
  void post(Parcel parcel);
  void enter(Mailroom::Phase phase);
  bool take_leave_of_workers(double seconds);

  const Patience patience_ = Patience::of_environment();
  Mailroom room_;
  bool is_dismissed_ = false;  // rank 0's goodbye has come
  std::thread postman_;
};

}  // namespace mg
