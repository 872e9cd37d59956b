#include "ensemble/mpi/progress_thread.hpp"

#include <fmt/format.h>
#include <unistd.h>

#include <array>
#include <numeric>
#include <utility>

#include "base/console.hpp"
#include "ensemble/mpi/channel.hpp"

namespace mg {
namespace {

using Phase = Mailroom::Phase;

/// Every rank's text, on rank 0.
std::vector<std::string> gather(const std::string& text, const Place& place) {
  const int size = static_cast<int>(text.size());
  std::vector<int> sizes(place.rank == 0 ? place.size : 0), starts(sizes.size());
  check_mpi(MPI_Gather(&size, 1, MPI_INT, sizes.data(), 1, MPI_INT, 0, MPI_COMM_WORLD));
  std::exclusive_scan(sizes.begin(), sizes.end(), starts.begin(), 0);
  std::string all(std::reduce(sizes.begin(), sizes.end()), '\0');
  check_mpi(MPI_Gatherv(text.data(), size, MPI_BYTE, all.data(), sizes.data(), starts.data(), MPI_BYTE, 0,
                        MPI_COMM_WORLD));
  std::vector<std::string> texts(sizes.size());
  for (std::size_t rank = 0; rank < texts.size(); ++rank) texts[rank] = all.substr(starts[rank], sizes[rank]);
  return texts;
}

Place start_mpi(const std::string& introduction) {
  int threads = MPI_THREAD_SINGLE;
  check_mpi(MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &threads));
  if (threads < MPI_THREAD_FUNNELED)
    throw std::runtime_error("this MPI lacks MPI_THREAD_FUNNELED; load one built with threads");
  check_mpi(MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN));
  Place place;
  check_mpi(MPI_Comm_rank(MPI_COMM_WORLD, &place.rank));
  check_mpi(MPI_Comm_size(MPI_COMM_WORLD, &place.size));
  MPI_Comm machine = MPI_COMM_NULL;
  check_mpi(MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, place.size - place.rank, MPI_INFO_NULL,
                                &machine));
  check_mpi(MPI_Comm_size(machine, &place.ranks_on_machine));
  check_mpi(MPI_Comm_rank(machine, &place.place_on_machine));
  check_mpi(MPI_Comm_free(&machine));
  std::array<char, 256> host{};
  gethostname(host.data(), host.size() - 1);
  place.hosts = gather(host.data(), place);
  place.introductions = gather(introduction, place);
  // No worker may start to count rank 0's silence while that still waits for another.
  check_mpi(MPI_Barrier(MPI_COMM_WORLD));
  return place;
}

/// It holds the room's lock only between calls of MPI.
class Postman {
 public:
  Postman(Mailroom& room, std::size_t piece_bytes, Patience patience)
      : room_(room), is_worker_(room.place.rank > 0), patience_(patience) {
    for (int rank = 0; rank < (is_worker_ ? 1 : room.place.size); ++rank)
      links_.emplace_back(rank, piece_bytes);
    states_.resize(links_.size(), State::idle);
  }

  /// Returns when the room closes and all mail has left.
  void make_rounds() {
    for (Phase phase = collect(); phase != Phase::closing || !busy_.empty(); phase = collect()) {
      if (phase == Phase::aborting) MPI_Abort(MPI_COMM_WORLD, room_.abort_code);
      if (is_worker_ && phase == Phase::open && since_heartbeat_.seconds() > patience_.heartbeat()) {
        since_heartbeat_.restart();
        on_link(0, [](Link& link) { link.send_heartbeat(); });
      }
      take_letters();
      if (!advance_links()) nap(phase);
    }
  }

 private:
  enum class State { idle, busy, broken };

  /// A link that fails is left alone from then on, so its rank falls silent.
  template <class Action>
  void on_link(int rank, Action action) {
    if (states_[rank] == State::broken) return;
    if (std::exchange(states_[rank], State::busy) == State::idle) busy_.push_back(rank);
    try {
      action(links_[rank]);
    } catch (const std::exception&) {
      states_[rank] = State::broken;
      warn(ensemble_program(),
           fmt::format("the link to rank {} has failed: {}", rank, current_exception_message()));
    }
  }

  Phase collect() {
    const std::lock_guard lock(room_.mutex);
    room_.clock.seconds();
    require_rank_0(room_, patience_);
    for (Parcel& parcel : std::exchange(room_.outbox, {}))
      on_link(parcel.rank, [&](Link& link) { link.send(std::move(parcel)); });
    return room_.phase;
  }

  void take_letters() {
    // Open MPI looks for a match before it reads the network, so what has just arrived needs a second probe.
    for (int misses = 0; misses < 2;) {
      int found = 0;
      MPI_Status status;
      check_mpi(MPI_Iprobe(MPI_ANY_SOURCE, Link::letter_tag, MPI_COMM_WORLD, &found, &status));
      if (found == 0) {
        ++misses;
        continue;
      }
      // Even from a broken link, or the probe would find nothing else.
      links_[status.MPI_SOURCE].take_letter(status);
      on_link(status.MPI_SOURCE, [&](const Link& link) {
        const std::lock_guard lock(room_.mutex);
        room_.last_heard[link.rank()] = room_.clock.seconds();
      });
    }
  }

  /// Returns whether any mail has moved.
  bool advance_links() {
    std::size_t coming = 0, going = 0;
    for (const int rank : busy_) coming += links_[rank].bytes_coming();
    bool moved = false;
    for (const int rank : busy_) {
      on_link(rank, [&](Link& link) {
        coming -= std::min(coming, link.bytes_coming());
        Link::News news = link.advance(has_room_for(rank, coming));
        coming += link.bytes_coming();
        going += link.bytes_going();
        moved = moved || news.moved;
        if (news.moved || news.heard) hand_in(rank, std::move(news));
        if (link.is_idle()) states_[rank] = State::idle;
      });
    }
    std::erase_if(busy_, [&](int rank) { return states_[rank] != State::busy; });
    if (moved) since_move_.restart();
    const std::lock_guard lock(room_.mutex);
    if (room_.outbox.empty()) room_.bytes_going = going;
    return moved;
  }

  /// Room is not spent on a rank that has missed its heartbeats.
  bool has_room_for(int rank, std::size_t coming) {
    const std::lock_guard lock(room_.mutex);
    return coming + room_.unread_bytes < most_mail_bytes && room_.silence_of(rank) < 3;
  }

  void hand_in(int rank, Link::News news) {
    const std::lock_guard lock(room_.mutex);
    if (news.heard) room_.last_heard[rank] = room_.clock.seconds();
    for (Message& message : news.arrived)
      is_worker_ ? room_.deliver_order(std::move(message)) : room_.deliver_report(std::move(message));
    if (!is_worker_ || news.long_messages_sent == 0) return;
    room_.long_reports -= news.long_messages_sent;
    room_.changed.notify_all();
  }

  /// MPI's own waits spin, which would take a core from a rank that plays. So would short naps, unless
  /// somebody is waiting.
  void nap(Phase phase) {
    const bool has_mail = std::ranges::any_of(busy_, [&](int rank) { return links_[rank].has_mail(); });
    const double longest = is_worker_ && !has_mail ? worker_nap_seconds : dealer_nap_seconds;
    std::unique_lock lock(room_.mutex);
    if (!room_.outbox.empty() || room_.phase != phase) return;
    const bool is_awaited = has_mail || !is_worker_ || (room_.readers > 0 && room_.orders.empty());
    room_.postman_needed.wait_for(
        lock,
        std::chrono::duration<double>(is_awaited ? nap_seconds(since_move_.seconds(), longest) : longest));
  }

  Mailroom& room_;
  const bool is_worker_;
  const Patience patience_;
  std::deque<Link> links_;  // by rank; a worker has only that to rank 0
  std::vector<State> states_;
  std::vector<int> busy_;  // ranks, the longest waiting first
  Stopwatch since_heartbeat_, since_move_;
};

}  // namespace

void run_postman(Mailroom& room, const std::string& introduction, std::size_t piece_bytes,
                 Patience patience) {
  std::unique_lock lock(room.mutex, std::defer_lock);
  try {
    Place place = start_mpi(introduction);
    lock.lock();
    room.last_heard.assign(place.size, room.clock.seconds());
    room.place = std::move(place);
    room.phase = Phase::open;
    room.changed.notify_all();
    lock.unlock();
    Postman(room, piece_bytes, patience).make_rounds();
    MPI_Finalize();
    lock.lock();
  } catch (const std::exception&) {
    if (!lock.owns_lock()) lock.lock();
    if (room.phase != Phase::starting) {
      // The other ranks fall silent to this one, which its own threads know how to bear.
      return warn(ensemble_program(),
                  fmt::format("rank {} is cut off: {}", room.place.rank, current_exception_message()));
    }
    room.start_error = current_exception_message();
  }
  room.phase = Phase::closed;
  room.changed.notify_all();
}

void require_rank_0(Mailroom& room, Patience patience) {
  if (room.place.rank == 0 || room.silence_of(0) < patience.with_rank_0()) return;
  print_error(
      fmt::format("{}: error: rank {} has not heard from rank 0 for {}, and ends; the same command goes "
                  "on from what was saved\n",
                  ensemble_program().name, room.place.rank, duration_text(room.silence_of(0))));
  std::_Exit(exit_code::failure);
}

}  // namespace mg
