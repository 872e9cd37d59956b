// The traffic between this rank and one other, none of which waits.
//
// Each message starts with a letter that gives its tag and size. A short message is inside its letter. A long
// one follows in pieces, which the receiver takes when it has room. A heartbeat is an empty letter.
#pragma once

#include <mpi.h>

#include <deque>
#include <optional>

#include "ensemble/mpi/message_queues.hpp"

namespace mg {

/// Throws unless it is MPI_SUCCESS.
void check_mpi(int status);

/// MPI works on its buffers, so it must stay where it is.
class Channel {
 public:
  static constexpr int header_tag = 1, fragment_tag = 2;

  struct Events {
    bool heard = false;  ///< a sign of life
    bool moved = false;  ///< anything but a heartbeat
    int long_messages_sent = 0;
    std::vector<Message> arrived = {};
  };

  Channel(int rank, std::size_t fragment_bytes) : rank_(rank), fragment_bytes_(fragment_bytes) {}

  int rank() const { return rank_; }
  void send(OutgoingMessage message) { outgoing_.push_back({std::move(message)}); }
  /// It ends only once the other rank has taken it, so it tells each of the two that the other lives.
  void send_heartbeat();
  /// Starts to receive the letter that a probe has found.
  void receive_header(const MPI_Status& found);
  /// Goes on as far as it can. Only with `has_room` does it start on a long message.
  Events advance(bool has_room);

  bool is_idle() const { return !has_transfers() && heartbeat_ == MPI_REQUEST_NULL; }
  bool has_transfers() const { return !outgoing_.empty() || !incoming_.empty(); }
  /// The size of the long message that is under way. One that is stuck counts as 0, and so holds up no other.
  std::size_t incoming_bytes() const;
  std::size_t outgoing_bytes() const;

 private:
  struct Transfer {
    MPI_Request request = MPI_REQUEST_NULL;
    std::string header;
    std::size_t done = 0;  // of the pieces, with the one under way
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
