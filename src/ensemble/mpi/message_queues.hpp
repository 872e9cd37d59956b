// The state that a rank's other threads share with its progress thread, the only one that calls MPI.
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

/// The bytes are shared, so that a message to all workers is in memory once.
struct OutgoingMessage {
  int rank = 0, tag = 0;
  std::shared_ptr<const std::string> bytes;
};

/// A message up to this size is sent at once. A longer one waits until its receiver has room for it.
inline constexpr std::size_t short_message_bytes = 32 << 10;
/// A rank receives, and rank 0 sends, no further long message while this much is queued.
inline constexpr std::size_t max_queued_bytes = 8 << 20;

/// A clock that leaves out the time in which this process was suspended and could not receive heartbeats.
class AwakeClock {
 public:
  /// Must be called several times a second.
  double seconds() {
    seconds_ += std::min(since_asked_.seconds(), 1.0);
    since_asked_.restart();
    return seconds_;
  }

 private:
  Stopwatch since_asked_;
  double seconds_ = 0;
};

/// This rank's position in the job.
struct Topology {
  int rank = 0, size = 1, ranks_on_machine = 1;
  int local_rank = 0;  ///< on its machine; rank 0 comes last, as it has other work
  std::vector<std::string> hosts = {}, startup_data = {};  ///< by rank, on rank 0
};

struct MessageQueues {
  enum class Phase { starting, open, leaving, closing, closed, aborting };

  std::atomic<bool> has_commands = false;  ///< atomic, since a worker checks it too often to lock

  std::mutex mutex;  // guards everything below
  std::condition_variable changed, wake_progress_thread;
  Phase phase = Phase::starting;
  Topology topology;
  std::string start_error;
  int abort_code = 0;

  std::deque<Message> replies, commands;  ///< received: by rank 0, and by this rank's worker
  std::size_t unread_bytes = 0;           ///< total size of `replies`
  int readers = 0;                        ///< threads that are waiting for a command
  std::vector<OutgoingMessage> outbox;
  int unsent_long_replies = 0;
  std::size_t outgoing_bytes = 0;  ///< in transit to ranks that are accepting them

  AwakeClock clock;
  std::vector<double> last_heard;  ///< by rank

  double seconds_silent(int rank) { return clock.seconds() - last_heard[rank]; }

  void deliver_reply(Message reply) {
    unread_bytes += reply.bytes.size();
    replies.push_back(std::move(reply));
    changed.notify_all();
  }
  void deliver_command(Message command) {
    commands.push_back(std::move(command));
    has_commands = true;
    changed.notify_all();
  }
};

}  // namespace mg
