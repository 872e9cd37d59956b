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

void Link::send_heartbeat() {
  if (heartbeat_ != MPI_REQUEST_NULL) return;
  check_mpi(MPI_Issend(nullptr, 0, MPI_BYTE, rank_, letter_tag, MPI_COMM_WORLD, &heartbeat_));
}

void Link::take_letter(const MPI_Status& found) {
  int count = 0;
  check_mpi(MPI_Get_count(&found, MPI_BYTE, &count));
  Transfer& transfer = incoming_.emplace_back().transfer;
  transfer.letter.resize(count);
  check_mpi(MPI_Irecv(transfer.letter.data(), count, MPI_BYTE, rank_, letter_tag, MPI_COMM_WORLD,
                      &transfer.request));
}

Link::News Link::advance(bool has_room) {
  News news;
  news.heard = heartbeat_ != MPI_REQUEST_NULL && has_ended(heartbeat_);
  send_on(news);
  receive_on(news, has_room);
  return news;
}

void Link::send_on(News& news) {
  while (!outgoing_.empty() && has_ended(outgoing_.front().transfer.request)) {
    auto& [parcel, transfer] = outgoing_.front();
    const std::string& bytes = *parcel.bytes;
    news.moved = true;
    transfer.since_move.restart();
    if (transfer.letter.empty()) {
      Snapshot envelope;
      envelope.write(Envelope{parcel.tag, bytes.size()});
      transfer.letter = envelope.take();
      if (fits_in_letter(bytes.size())) {
        transfer.letter += bytes;
        transfer.done = bytes.size();
      }
      check_mpi(MPI_Isend(transfer.letter.data(), static_cast<int>(transfer.letter.size()), MPI_BYTE, rank_,
                          letter_tag, MPI_COMM_WORLD, &transfer.request));
    } else if (const std::size_t count = std::min(piece_bytes_, bytes.size() - transfer.done); count > 0) {
      check_mpi(MPI_Issend(&bytes[transfer.done], static_cast<int>(count), MPI_BYTE, rank_, piece_tag,
                           MPI_COMM_WORLD, &transfer.request));
      transfer.done += count;
    } else {
      news.long_messages_sent += bytes.size() > short_message_bytes;
      outgoing_.pop_front();
    }
  }
}

void Link::receive_on(News& news, bool has_room) {
  while (!incoming_.empty() && has_ended(incoming_.front().transfer.request)) {
    auto& [bytes, transfer] = incoming_.front();
    if (transfer.letter.empty()) {
      incoming_.pop_front();
      continue;
    }
    const auto [tag, size] = Snapshot(transfer.letter).read<Envelope>();
    if (fits_in_letter(size)) {
      bytes = transfer.letter.substr(sizeof(Envelope));
      transfer.done = size;
    } else if (transfer.done == 0) {
      if (!std::exchange(has_room, false)) return;
      bytes.resize(size);
    } else {
      news.heard = true;
    }
    news.moved = true;
    transfer.since_move.restart();
    if (const std::size_t count = std::min<std::size_t>(piece_bytes_, size - transfer.done); count > 0) {
      check_mpi(MPI_Irecv(&bytes[transfer.done], static_cast<int>(count), MPI_BYTE, rank_, piece_tag,
                          MPI_COMM_WORLD, &transfer.request));
      transfer.done += count;
    } else {
      news.arrived.push_back({rank_, static_cast<int>(tag), std::move(bytes)});
      incoming_.pop_front();
    }
  }
}

std::size_t Link::bytes_coming() const {
  if (incoming_.empty() || incoming_.front().transfer.since_move.seconds() > stuck_seconds) return 0;
  return incoming_.front().bytes.size();
}

std::size_t Link::bytes_going() const {
  if (outgoing_.empty() || outgoing_.front().transfer.since_move.seconds() > stuck_seconds) return 0;
  return outgoing_.front().parcel.bytes->size();
}

}  // namespace mg
