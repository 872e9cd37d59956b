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

using Phase = MessageQueues::Phase;

/// Returns every rank's text on rank 0, and nothing on the others.
std::vector<std::string> gather(const std::string& text, const Topology& topology) {
  const int size = static_cast<int>(text.size());
  std::vector<int> sizes(topology.rank == 0 ? topology.size : 0), starts(sizes.size());
  check_mpi(MPI_Gather(&size, 1, MPI_INT, sizes.data(), 1, MPI_INT, 0, MPI_COMM_WORLD));
  std::exclusive_scan(sizes.begin(), sizes.end(), starts.begin(), 0);
  std::string all(std::reduce(sizes.begin(), sizes.end()), '\0');
  check_mpi(MPI_Gatherv(text.data(), size, MPI_BYTE, all.data(), sizes.data(), starts.data(), MPI_BYTE, 0,
                        MPI_COMM_WORLD));
  std::vector<std::string> texts(sizes.size());
  for (std::size_t rank = 0; rank < texts.size(); ++rank) texts[rank] = all.substr(starts[rank], sizes[rank]);
  return texts;
}

Topology start_mpi(const std::string& startup_data) {
  int threads = MPI_THREAD_SINGLE;
  check_mpi(MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &threads));
  if (threads < MPI_THREAD_FUNNELED)
    throw std::runtime_error("this MPI lacks MPI_THREAD_FUNNELED; load one built with threads");
  check_mpi(MPI_Comm_set_errhandler(MPI_COMM_WORLD, MPI_ERRORS_RETURN));
  Topology topology;
  check_mpi(MPI_Comm_rank(MPI_COMM_WORLD, &topology.rank));
  check_mpi(MPI_Comm_size(MPI_COMM_WORLD, &topology.size));
  MPI_Comm machine = MPI_COMM_NULL;
  check_mpi(MPI_Comm_split_type(MPI_COMM_WORLD, MPI_COMM_TYPE_SHARED, topology.size - topology.rank,
                                MPI_INFO_NULL, &machine));
  check_mpi(MPI_Comm_size(machine, &topology.ranks_on_machine));
  check_mpi(MPI_Comm_rank(machine, &topology.local_rank));
  check_mpi(MPI_Comm_free(&machine));
  std::array<char, 256> host{};
  gethostname(host.data(), host.size() - 1);
  topology.hosts = gather(host.data(), topology);
  topology.startup_data = gather(startup_data, topology);
  // No worker may start its timeout for rank 0 while rank 0 still waits for another worker.
  check_mpi(MPI_Barrier(MPI_COMM_WORLD));
  return topology;
}

/// Moves messages between the queues and MPI. It never holds the queues' lock during a call of MPI.
class ProgressLoop {
 public:
  ProgressLoop(MessageQueues& queues, std::size_t fragment_bytes, Timeouts timeouts)
      : queues_(queues), is_worker_(queues.topology.rank > 0), timeouts_(timeouts) {
    for (int rank = 0; rank < (is_worker_ ? 1 : queues.topology.size); ++rank)
      channels_.emplace_back(rank, fragment_bytes);
    states_.resize(channels_.size(), State::idle);
  }

  /// Returns once the phase is `closing` and all transfers are complete.
  void run() {
    for (Phase phase = collect(); phase != Phase::closing || !busy_.empty(); phase = collect()) {
      if (phase == Phase::aborting) MPI_Abort(MPI_COMM_WORLD, queues_.abort_code);
      if (is_worker_ && phase == Phase::open && since_heartbeat_.seconds() > timeouts_.heartbeat()) {
        since_heartbeat_.restart();
        with_channel(0, [](Channel& channel) { channel.send_heartbeat(); });
      }
      receive_headers();
      if (!advance_channels()) sleep_until_next_poll(phase);
    }
  }

 private:
  enum class State { idle, busy, broken };

  /// A channel that fails is not used again, so its rank will time out.
  template <class Action>
  void with_channel(int rank, Action action) {
    if (states_[rank] == State::broken) return;
    if (std::exchange(states_[rank], State::busy) == State::idle) busy_.push_back(rank);
    try {
      action(channels_[rank]);
    } catch (const std::exception&) {
      states_[rank] = State::broken;
      warn(ensemble_program(),
           fmt::format("the link to rank {} has failed: {}", rank, current_exception_message()));
    }
  }

  Phase collect() {
    const std::lock_guard lock(queues_.mutex);
    queues_.clock.seconds();
    exit_if_root_is_silent(queues_, timeouts_);
    for (OutgoingMessage& message : std::exchange(queues_.outbox, {}))
      with_channel(message.rank, [&](Channel& channel) { channel.send(std::move(message)); });
    return queues_.phase;
  }

  void receive_headers() {
    // Open MPI looks for a match before it reads the network, so what has just arrived needs a second probe.
    for (int misses = 0; misses < 2;) {
      int found = 0;
      MPI_Status status;
      check_mpi(MPI_Iprobe(MPI_ANY_SOURCE, Channel::header_tag, MPI_COMM_WORLD, &found, &status));
      if (found == 0) {
        ++misses;
        continue;
      }
      // Receive even from a broken channel, or the probe would keep finding this header.
      channels_[status.MPI_SOURCE].receive_header(status);
      with_channel(status.MPI_SOURCE, [&](const Channel& channel) {
        const std::lock_guard lock(queues_.mutex);
        queues_.last_heard[channel.rank()] = queues_.clock.seconds();
      });
    }
  }

  /// Returns whether any message has advanced.
  bool advance_channels() {
    std::size_t coming = 0, going = 0;
    for (const int rank : busy_) coming += channels_[rank].incoming_bytes();
    bool moved = false;
    for (const int rank : busy_) {
      with_channel(rank, [&](Channel& channel) {
        coming -= std::min(coming, channel.incoming_bytes());
        Channel::Events events = channel.advance(has_room_for(rank, coming));
        coming += channel.incoming_bytes();
        going += channel.outgoing_bytes();
        moved = moved || events.moved;
        if (events.moved || events.heard) deliver(rank, std::move(events));
        if (channel.is_idle()) states_[rank] = State::idle;
      });
    }
    std::erase_if(busy_, [&](int rank) { return states_[rank] != State::busy; });
    if (moved) since_move_.restart();
    const std::lock_guard lock(queues_.mutex);
    if (queues_.outbox.empty()) queues_.outgoing_bytes = going;
    return moved;
  }

  /// No buffer is reserved for a rank that has missed its heartbeats.
  bool has_room_for(int rank, std::size_t coming) {
    const std::lock_guard lock(queues_.mutex);
    return coming + queues_.unread_bytes < max_queued_bytes && queues_.seconds_silent(rank) < 3;
  }

  void deliver(int rank, Channel::Events events) {
    const std::lock_guard lock(queues_.mutex);
    if (events.heard) queues_.last_heard[rank] = queues_.clock.seconds();
    for (Message& message : events.arrived)
      is_worker_ ? queues_.deliver_command(std::move(message)) : queues_.deliver_reply(std::move(message));
    if (!is_worker_ || events.long_messages_sent == 0) return;
    queues_.unsent_long_replies -= events.long_messages_sent;
    queues_.changed.notify_all();
  }

  /// MPI's blocking calls spin, which would take a core from a worker. Short sleeps are costly too, so they
  /// are used only while a thread is waiting for a message.
  void sleep_until_next_poll(Phase phase) {
    const bool has_transfers =
        std::ranges::any_of(busy_, [&](int rank) { return channels_[rank].has_transfers(); });
    const double longest = is_worker_ && !has_transfers ? max_worker_poll_interval : max_root_poll_interval;
    std::unique_lock lock(queues_.mutex);
    if (!queues_.outbox.empty() || queues_.phase != phase) return;
    const bool is_awaited = has_transfers || !is_worker_ || (queues_.readers > 0 && queues_.commands.empty());
    queues_.wake_progress_thread.wait_for(
        lock,
        std::chrono::duration<double>(is_awaited ? poll_interval(since_move_.seconds(), longest) : longest));
  }

  MessageQueues& queues_;
  const bool is_worker_;
  const Timeouts timeouts_;
  std::deque<Channel> channels_;  // by rank; a worker has only the one to rank 0
  std::vector<State> states_;
  std::vector<int> busy_;  // ranks with transfers in progress, the oldest first
  Stopwatch since_heartbeat_, since_move_;
};

}  // namespace

void run_progress_thread(MessageQueues& queues, const std::string& startup_data, std::size_t fragment_bytes,
                         Timeouts timeouts) {
  std::unique_lock lock(queues.mutex, std::defer_lock);
  try {
    Topology topology = start_mpi(startup_data);
    lock.lock();
    queues.last_heard.assign(topology.size, queues.clock.seconds());
    queues.topology = std::move(topology);
    queues.phase = Phase::open;
    queues.changed.notify_all();
    lock.unlock();
    ProgressLoop(queues, fragment_bytes, timeouts).run();
    MPI_Finalize();
    lock.lock();
  } catch (const std::exception&) {
    if (!lock.owns_lock()) lock.lock();
    if (queues.phase != Phase::starting) {
      // The other ranks will now time out, which this rank's other threads handle.
      return warn(ensemble_program(),
                  fmt::format("rank {} is cut off: {}", queues.topology.rank, current_exception_message()));
    }
    queues.start_error = current_exception_message();
  }
  queues.phase = Phase::closed;
  queues.changed.notify_all();
}

std::string mpi_library_name() {
  std::string text(MPI_MAX_LIBRARY_VERSION_STRING, '\0');
  int length = 0;
  check_mpi(MPI_Get_library_version(text.data(), &length));
  return text.substr(0, text.find_first_of(std::string_view(",\n\0", 3)));
}

void exit_if_root_is_silent(MessageQueues& queues, Timeouts timeouts) {
  if (queues.topology.rank == 0 || queues.seconds_silent(0) < timeouts.root()) return;
  print_error(
      fmt::format("{}: error: rank {} has not heard from rank 0 for {}, and exits. Run the same command "
                  "again to resume.\n",
                  ensemble_program().name, queues.topology.rank, duration_text(queues.seconds_silent(0))));
  std::_Exit(exit_code::failure);
}

}  // namespace mg
