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
class Link {
 public:
  static constexpr int letter_tag = 1, piece_tag = 2;

  struct News {
    bool heard = false;  ///< a sign of life
    bool moved = false;  ///< anything but a heartbeat
    int long_messages_sent = 0;
    std::vector<Message> arrived = {};
  };

  Link(int rank, std::size_t piece_bytes) : rank_(rank), piece_bytes_(piece_bytes) {}

  int rank() const { return rank_; }
  void send(Parcel parcel) { outgoing_.push_back({std::move(parcel)}); }
  /// It ends only once the other rank has taken it, so it tells each of the two that the other lives.
  void send_heartbeat();
  /// Starts to receive the letter that a probe has found.
  void take_letter(const MPI_Status& found);
  /// Goes on as far as it can. Only with `has_room` does it start on a long message.
  News advance(bool has_room);

  bool is_idle() const { return !has_mail() && heartbeat_ == MPI_REQUEST_NULL; }
  bool has_mail() const { return !outgoing_.empty() || !incoming_.empty(); }
  /// The size of the long message that is under way. One that is stuck counts as 0, and so holds up no other.
  std::size_t bytes_coming() const;
  std::size_t bytes_going() const;

 private:
  struct Transfer {
    MPI_Request request = MPI_REQUEST_NULL;
    std::string letter;
    std::size_t done = 0;  // of the pieces, with the one under way
    Stopwatch since_move;
  };
  struct Outgoing {
    Parcel parcel;
    Transfer transfer = {};
  };
  struct Incoming {
    std::string bytes;
    Transfer transfer;
  };

  bool fits_in_letter(std::size_t bytes) const {
    return bytes <= std::min(short_message_bytes, piece_bytes_);
  }
  void send_on(News& news);
  void receive_on(News& news, bool has_room);

  int rank_;
  std::size_t piece_bytes_;
  std::deque<Outgoing> outgoing_;
  std::deque<Incoming> incoming_;
  MPI_Request heartbeat_ = MPI_REQUEST_NULL;
};

}  // namespace mg
