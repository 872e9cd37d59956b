#include "ensemble/mpi/channel.hpp"

#include <stdexcept>
#include <utility>

#include "mg/snapshot.hpp"

namespace mg {
namespace {

struct Envelope {
  std::int64_t tag = 0;
  std::uint64_t size = 0;
};

constexpr double stuck_seconds = 1;

bool has_ended(MPI_Request& request) {
  int ended = 1;
  if (request != MPI_REQUEST_NULL) check_mpi(MPI_Test(&request, &ended, MPI_STATUS_IGNORE));
  return ended != 0;
}

}  // namespace

void check_mpi(int status) {
  if (status == MPI_SUCCESS) return;
  std::string text(MPI_MAX_ERROR_STRING, '\0');
  int length = 0;
  MPI_Error_string(status, text.data(), &length);
  throw std::runtime_error("MPI: " + text.substr(0, length));
}

void Channel::send_heartbeat() {
  if (heartbeat_ != MPI_REQUEST_NULL) return;
  check_mpi(MPI_Issend(nullptr, 0, MPI_BYTE, rank_, header_tag, MPI_COMM_WORLD, &heartbeat_));
}

void Channel::receive_header(const MPI_Status& found) {
  int count = 0;
  check_mpi(MPI_Get_count(&found, MPI_BYTE, &count));
  Transfer& transfer = incoming_.emplace_back().transfer;
  transfer.header.resize(count);
  check_mpi(MPI_Irecv(transfer.header.data(), count, MPI_BYTE, rank_, header_tag, MPI_COMM_WORLD,
                      &transfer.request));
}

Channel::Events Channel::advance(bool has_room) {
  Events events;
  events.heard = heartbeat_ != MPI_REQUEST_NULL && has_ended(heartbeat_);
  advance_sends(events);
  advance_receives(events, has_room);
  return events;
}

void Channel::advance_sends(Events& events) {
  while (!outgoing_.empty() && has_ended(outgoing_.front().transfer.request)) {
    auto& [message, transfer] = outgoing_.front();
    const std::string& bytes = *message.bytes;
    events.moved = true;
    transfer.since_move.restart();
    if (transfer.header.empty()) {
      Snapshot envelope;
      envelope.write(Envelope{message.tag, bytes.size()});
      transfer.header = envelope.take();
      if (fits_in_header(bytes.size())) {
        transfer.header += bytes;
        transfer.done = bytes.size();
      }
      check_mpi(MPI_Isend(transfer.header.data(), static_cast<int>(transfer.header.size()), MPI_BYTE, rank_,
                          header_tag, MPI_COMM_WORLD, &transfer.request));
    } else if (const std::size_t count = std::min(fragment_bytes_, bytes.size() - transfer.done); count > 0) {
      check_mpi(MPI_Issend(&bytes[transfer.done], static_cast<int>(count), MPI_BYTE, rank_, fragment_tag,
                           MPI_COMM_WORLD, &transfer.request));
      transfer.done += count;
    } else {
      events.long_messages_sent += bytes.size() > short_message_bytes;
      outgoing_.pop_front();
    }
  }
}

void Channel::advance_receives(Events& events, bool has_room) {
  while (!incoming_.empty() && has_ended(incoming_.front().transfer.request)) {
    auto& [bytes, transfer] = incoming_.front();
    if (transfer.header.empty()) {
      incoming_.pop_front();
      continue;
    }
    const auto [tag, size] = Snapshot(transfer.header).read<Envelope>();
    if (fits_in_header(size)) {
      bytes = transfer.header.substr(sizeof(Envelope));
      transfer.done = size;
    } else if (transfer.done == 0) {
      if (!std::exchange(has_room, false)) return;
      bytes.resize(size);
    } else {
      events.heard = true;
    }
    events.moved = true;
    transfer.since_move.restart();
    if (const std::size_t count = std::min<std::size_t>(fragment_bytes_, size - transfer.done); count > 0) {
      check_mpi(MPI_Irecv(&bytes[transfer.done], static_cast<int>(count), MPI_BYTE, rank_, fragment_tag,
                          MPI_COMM_WORLD, &transfer.request));
      transfer.done += count;
    } else {
      events.arrived.push_back({rank_, static_cast<int>(tag), std::move(bytes)});
      incoming_.pop_front();
    }
  }
}

std::size_t Channel::incoming_bytes() const {
  if (incoming_.empty() || incoming_.front().transfer.since_move.seconds() > stuck_seconds) return 0;
  return incoming_.front().bytes.size();
}

std::size_t Channel::outgoing_bytes() const {
  if (outgoing_.empty() || outgoing_.front().transfer.since_move.seconds() > stuck_seconds) return 0;
  return outgoing_.front().message.bytes->size();
}

}  // namespace mg
