#include "ensemble/mpi/communicator.hpp"

#include <cmath>
#include <set>
#include <stdexcept>

#include "ensemble/mpi/progress_thread.hpp"
#include "platform/launcher.hpp"

namespace mg {
namespace {

using Phase = MessageQueues::Phase;

/// The two rounds of the shutdown. In each, rank 0 sends the tag and every worker returns it.
constexpr int shutdown_tag = -1, finalize_tag = -2;
constexpr double check_interval = 0.1;

}  // namespace

template <class Done>
bool Communicator::wait(Lock& lock, double seconds, Done done) {
  for (const Stopwatch waited; !done();) {
    const double left = seconds - waited.seconds();
    if (left <= 0) return false;
    if (queues_.phase != Phase::closing) exit_if_root_is_silent(queues_, timeouts_);
    queues_.changed.wait_for(lock, std::chrono::duration<double>(std::min(left, check_interval)));
  }
  return true;
}

Communicator::Communicator(const Setup& setup) {
  if (!setup.with_mpi) {
    queues_.topology.ranks_on_machine = launched_ranks_on_machine();
    return;
  }
  launched_size_ = launched_ranks();  // before MPI_Init changes the environment
  keep_ucx_off_sighup();
  progress_thread_ = std::thread(run_progress_thread, std::ref(queues_), setup.startup_data,
                                 setup.fragment_bytes, timeouts_);
  Lock lock(queues_.mutex);
  while (!wait(lock, check_interval, [&] { return queues_.phase != Phase::starting; }))
    setup.while_starting();
  if (queues_.phase == Phase::open) return;
  progress_thread_.join();
  throw std::runtime_error(queues_.start_error);
}

void Communicator::enqueue(OutgoingMessage message) {
  queues_.outgoing_bytes += message.bytes->size();
  queues_.outbox.push_back(std::move(message));
  queues_.wake_progress_thread.notify_one();
}

void Communicator::send_command(int rank, int tag, std::shared_ptr<const std::string> bytes) {
  const Lock lock(queues_.mutex);
  rank == 0 ? queues_.deliver_command({0, tag, *bytes}) : enqueue({rank, tag, std::move(bytes)});
}

void Communicator::send_command(int rank, int tag, std::string bytes) {
  if (rank > 0) return send_command(rank, tag, std::make_shared<const std::string>(std::move(bytes)));
  const Lock lock(queues_.mutex);
  queues_.deliver_command({0, tag, std::move(bytes)});
}

std::optional<Message> Communicator::next_reply(double seconds) {
  Lock lock(queues_.mutex);
  if (!wait(lock, seconds, [&] { return !queues_.replies.empty(); })) return std::nullopt;
  Message reply = std::move(queues_.replies.front());
  queues_.replies.pop_front();
  queues_.unread_bytes -= reply.bytes.size();
  if (reply.source == 0 && reply.bytes.size() > short_message_bytes) {
    --queues_.unsent_long_replies;
    queues_.changed.notify_all();
  }
  return reply;
}

bool Communicator::is_congested() {
  const Lock lock(queues_.mutex);
  return queues_.outgoing_bytes >= max_queued_bytes;
}

double Communicator::seconds_silent(int rank) {
  const Lock lock(queues_.mutex);
  return rank == this->rank() ? 0 : queues_.seconds_silent(rank);
}

void Communicator::send_reply(int tag, std::string bytes) {
  const Lock lock(queues_.mutex);
  queues_.unsent_long_replies += bytes.size() > short_message_bytes;
  if (rank() == 0) return queues_.deliver_reply({0, tag, std::move(bytes)});
  enqueue({0, tag, std::make_shared<const std::string>(std::move(bytes))});
}

bool Communicator::has_unsent_reply() {
  const Lock lock(queues_.mutex);
  return queues_.unsent_long_replies > 0;
}

void Communicator::wait_until_sent() {
  Lock lock(queues_.mutex);
  wait(lock, INFINITY, [&] { return queues_.unsent_long_replies == 0; });
}

Message Communicator::wait_for_command() {
  Lock lock(queues_.mutex);
  ++queues_.readers;
  if (queues_.commands.empty() && rank() > 0) queues_.wake_progress_thread.notify_one();
  wait(lock, INFINITY, [&] { return !queues_.commands.empty(); });
  --queues_.readers;
  Message command = std::move(queues_.commands.front());
  queues_.commands.pop_front();
  queues_.has_commands = !queues_.commands.empty();
  return command;
}

std::optional<Message> Communicator::next_command() {
  if (has_shutdown_command_) return std::nullopt;
  Message command = wait_for_command();
  has_shutdown_command_ = command.tag == shutdown_tag;
  return has_shutdown_command_ ? std::nullopt : std::optional(std::move(command));
}

void Communicator::enter(Phase phase) {
  const Lock lock(queues_.mutex);
  queues_.phase = phase;
  queues_.wake_progress_thread.notify_one();
}

bool Communicator::all_workers_acknowledge(int tag, const Stopwatch& waited, double seconds) {
  std::set<int> awaited;
  for (int rank = 1; rank < size(); ++rank) send_command(*awaited.insert(rank).first, tag);
  const auto is_lost = [&](int rank) { return seconds_silent(rank) > timeouts_.exiting_worker(); };
  while (!awaited.empty()) {
    const std::optional<Message> reply = next_reply(check_interval);
    if (reply && reply->tag == tag) awaited.erase(reply->source);
    if (!reply && (waited.seconds() > seconds || std::ranges::any_of(awaited, is_lost))) return false;
  }
  return true;
}

/// MPI_Finalize waits for ever for a lost rank, so rank 0 aborts instead. But Open MPI's mpirun can hang or
/// crash if that happens while other ranks are in MPI_Finalize. So none enters it until all have answered.
void Communicator::close(int exit_code, double seconds) {
  if (!progress_thread_.joinable()) return;
  if (rank() == 0) {
    const Stopwatch closing;
    if (!all_workers_acknowledge(shutdown_tag, closing, seconds)) abort(exit_code);
    // All were alive a moment ago, so they get a fresh timeout.
    if (!all_workers_acknowledge(finalize_tag, Stopwatch(), seconds)) abort(exit_code);
    seconds = std::max(seconds - closing.seconds(), seconds / 2);
  } else {
    while (next_command()) {
    }
    send_reply(shutdown_tag);
    while (wait_for_command().tag != finalize_tag) {
    }
    enter(Phase::leaving);  // no heartbeat may follow the last reply
    send_reply(finalize_tag);
  }
  enter(Phase::closing);
  Lock lock(queues_.mutex);
  if (!wait(lock, seconds, [&] { return queues_.phase == Phase::closed; })) std::_Exit(exit_code);
  progress_thread_.join();
}

void Communicator::abort(int exit_code) {
  if (size() > 1) {
    queues_.abort_code = exit_code;
    enter(Phase::aborting);
    std::this_thread::sleep_for(std::chrono::seconds(3));  // in case MPI_Abort hangs
  }
  std::_Exit(exit_code);
}

}  // namespace mg
