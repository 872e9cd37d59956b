// What a rank's own threads share with its postman, the one thread that calls MPI.
#pragma once

#include <atomic>
#include <condition_variable>
#include <deque>
#include <memory>
#include <mutex>
#include <string>
#include <vector>

#include "ensemble/mpi/stopwatch.hpp"

namespace mg {

struct Message {
  int source = 0, tag = 0;
  std::string bytes;
};

/// A message on its way out. One for all workers is in memory once.
struct Parcel {
  int rank = 0, tag = 0;
  std::shared_ptr<const std::string> bytes;
};

/// A message up to this size is sent at once. A longer one waits until its receiver has room for it.
inline constexpr std::size_t short_message_bytes = 32 << 10;
/// A rank takes in, and rank 0 sends out, no further long message while it holds this much.
inline constexpr std::size_t most_mail_bytes = 8 << 20;

/// Leaves out the time in which this process was itself suspended, and so could not have heard anyone.
class WakingClock {
 public:
  /// To be asked several times a second.
  double seconds() {
    seconds_ += std::min(since_asked_.seconds(), 1.0);
    since_asked_.restart();
    return seconds_;
  }

 private:
  Stopwatch since_asked_;
  double seconds_ = 0;
};

/// Where this rank stands in its job.
struct Place {
  int rank = 0, size = 1, ranks_on_machine = 1;
  int place_on_machine = 0;  ///< from 0; rank 0 comes last, as it has other work
  std::vector<std::string> hosts = {}, introductions = {};  ///< by rank, on rank 0
};

struct Mailroom {
  enum class Phase { starting, open, leaving, closing, closed, aborting };

  std::atomic<bool> has_orders = false;  ///< for a player, who asks too often to take the lock

  std::mutex mutex;  // for all below
  std::condition_variable changed, postman_needed;
  Phase phase = Phase::starting;
  Place place;
  std::string start_error;
  int abort_code = 0;

  std::deque<Message> reports, orders;  ///< for rank 0's dealer; for this rank's player
  std::size_t unread_bytes = 0;         ///< of the reports
  int readers = 0;                      ///< threads that are waiting for a message
  std::vector<Parcel> outbox;
  int long_reports = 0;         ///< that have not left yet
  std::size_t bytes_going = 0;  ///< out to ranks that are taking them

  WakingClock clock;
  std::vector<double> last_heard;  ///< by rank

  double silence_of(int rank) { return clock.seconds() - last_heard[rank]; }

  void deliver_report(Message report) {
    unread_bytes += report.bytes.size();
    reports.push_back(std::move(report));
    changed.notify_all();
  }
  void deliver_order(Message order) {
    orders.push_back(std::move(order));
    has_orders = true;
    changed.notify_all();
  }
};

}  // namespace mg
