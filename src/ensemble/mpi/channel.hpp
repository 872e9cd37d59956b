// Non-blocking transfer of messages between this rank and one other.
//
// Each message starts with a header that gives its tag and size. A short message travels with its header. A
// long one follows in fragments, which the receiver accepts when it has room. A heartbeat is an empty header.
#pragma once

#include <mpi.h>

#include <deque>
#include <optional>

#include "ensemble/mpi/message_queues.hpp"

namespace mg {

/// Throws unless the status is MPI_SUCCESS.
void check_mpi(int status);

/// MPI holds pointers to its buffers, so a Channel must not be moved.
class Channel {
 public:
  static constexpr int header_tag = 1, fragment_tag = 2;

  struct Events {
    bool heard = false;  ///< the other rank has shown that it is alive
    bool moved = false;  ///< some message other than a heartbeat has advanced
    int long_messages_sent = 0;
    std::vector<Message> arrived = {};
  };

  Channel(int rank, std::size_t fragment_bytes) : rank_(rank), fragment_bytes_(fragment_bytes) {}

  int rank() const { return rank_; }
  void send(OutgoingMessage message) { outgoing_.push_back({std::move(message)}); }
  /// The send is synchronous, so its completion tells each rank that the other is alive.
  void send_heartbeat();
  /// Starts to receive the header that a probe has found.
  void receive_header(const MPI_Status& found);
  /// Advances all transfers without blocking. It starts to receive a long message only if `has_room`.
  Events advance(bool has_room);

  bool is_idle() const { return !has_transfers() && heartbeat_ == MPI_REQUEST_NULL; }
  bool has_transfers() const { return !outgoing_.empty() || !incoming_.empty(); }
  /// The size of the long message in transit. A stalled one counts as 0, so that it holds up no others.
  std::size_t incoming_bytes() const;
  std::size_t outgoing_bytes() const;

 private:
  struct Transfer {
    MPI_Request request = MPI_REQUEST_NULL;
    std::string header;
    std::size_t done = 0;  // bytes transferred, including the fragment in transit
    Stopwatch since_move;
  };
  struct Outgoing {
    OutgoingMessage message;
    Transfer transfer = {};
  };
  struct Incoming {
    std::string bytes;
    Transfer transfer;
  };

  bool fits_in_header(std::size_t bytes) const {
    return bytes <= std::min(short_message_bytes, fragment_bytes_);
  }
  void advance_sends(Events& events);
  void advance_receives(Events& events, bool has_room);

  int rank_;
  std::size_t fragment_bytes_;
  std::deque<Outgoing> outgoing_;
  std::deque<Incoming> incoming_;
  MPI_Request heartbeat_ = MPI_REQUEST_NULL;
};

}  // namespace mg
