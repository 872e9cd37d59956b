#include "ensemble/mpi/communicator.hpp"

#include <cmath>
#include <set>
#include <stdexcept>

#include "ensemble/mpi/progress_thread.hpp"
#include "platform/launcher.hpp"

namespace mg {
namespace {

using Phase = Mailroom::Phase;

/// Rank 0's last order, and each worker's last report.
constexpr int goodbye = -1;
constexpr double glance_seconds = 0.1;

}  // namespace

template <class Done>
bool World::wait(Lock& lock, double seconds, Done done) {
  for (const Stopwatch waited; !done();) {
    const double left = seconds - waited.seconds();
    if (left <= 0) return false;
    if (room_.phase != Phase::closing) require_rank_0(room_, patience_);
    room_.changed.wait_for(lock, std::chrono::duration<double>(std::min(left, glance_seconds)));
  }
  return true;
}

World::World(const Setup& setup) {
  if (!setup.with_mpi) {
    room_.place.ranks_on_machine = launched_ranks_on_machine();
    return;
  }
  postman_ = std::thread(run_postman, std::ref(room_), setup.introduction, setup.piece_bytes, patience_);
  Lock lock(room_.mutex);
  while (!wait(lock, glance_seconds, [&] { return room_.phase != Phase::starting; })) setup.while_starting();
  if (room_.phase == Phase::open) return;
  postman_.join();
  throw std::runtime_error(room_.start_error);
}

void World::post(Parcel parcel) {
  room_.bytes_going += parcel.bytes->size();
  room_.outbox.push_back(std::move(parcel));
  room_.postman_needed.notify_one();
}

void World::order(int rank, int tag, std::shared_ptr<const std::string> bytes) {
  const Lock lock(room_.mutex);
  rank == 0 ? room_.deliver_order({0, tag, *bytes}) : post({rank, tag, std::move(bytes)});
}

void World::order(int rank, int tag, std::string bytes) {
  if (rank > 0) return order(rank, tag, std::make_shared<const std::string>(std::move(bytes)));
  const Lock lock(room_.mutex);
  room_.deliver_order({0, tag, std::move(bytes)});
}

std::optional<Message> World::next_report(double seconds) {
  Lock lock(room_.mutex);
  if (!wait(lock, seconds, [&] { return !room_.reports.empty(); })) return std::nullopt;
  Message report = std::move(room_.reports.front());
  room_.reports.pop_front();
  room_.unread_bytes -= report.bytes.size();
  if (report.source == 0 && report.bytes.size() > short_message_bytes) {
    --room_.long_reports;
    room_.changed.notify_all();
  }
  return report;
}

bool World::is_congested() {
  const Lock lock(room_.mutex);
  return room_.bytes_going >= most_mail_bytes;
}

double World::silence_of(int rank) {
  const Lock lock(room_.mutex);
  return rank == this->rank() ? 0 : room_.silence_of(rank);
}

void World::report(int tag, std::string bytes) {
  const Lock lock(room_.mutex);
  room_.long_reports += bytes.size() > short_message_bytes;
  if (rank() == 0) return room_.deliver_report({0, tag, std::move(bytes)});
  post({0, tag, std::make_shared<const std::string>(std::move(bytes))});
}

bool World::is_reporting() {
  const Lock lock(room_.mutex);
  return room_.long_reports > 0;
}

void World::finish_reporting() {
  Lock lock(room_.mutex);
  wait(lock, INFINITY, [&] { return room_.long_reports == 0; });
}

std::optional<Message> World::next_order() {
  Lock lock(room_.mutex);
  if (is_dismissed_) return std::nullopt;
  ++room_.readers;
  if (room_.orders.empty() && rank() > 0) room_.postman_needed.notify_one();
  wait(lock, INFINITY, [&] { return !room_.orders.empty(); });
  --room_.readers;
  Message order = std::move(room_.orders.front());
  room_.orders.pop_front();
  room_.has_orders = !room_.orders.empty();
  is_dismissed_ = order.tag == goodbye;
  return is_dismissed_ ? std::nullopt : std::optional(std::move(order));
}

void World::enter(Phase phase) {
  const Lock lock(room_.mutex);
  room_.phase = phase;
  room_.postman_needed.notify_one();
}

/// MPI_Finalize would wait for ever for a rank that does not come.
bool World::take_leave_of_workers(double seconds) {
  std::set<int> awaited;
  for (int rank = 1; rank < size(); ++rank) order(*awaited.insert(rank).first, goodbye);
  const auto is_lost = [&](int rank) { return silence_of(rank) > patience_.with_leaving_worker(); };
  for (const Stopwatch waited; !awaited.empty();) {
    const std::optional<Message> report = next_report(glance_seconds);
    if (report && report->tag == goodbye) awaited.erase(report->source);
    if (!report && (waited.seconds() > seconds || std::ranges::any_of(awaited, is_lost))) return false;
  }
  return true;
}

void World::close(int exit_code, double seconds) {
  if (!postman_.joinable()) return;
  const Stopwatch closing;
  if (rank() == 0) {
    if (!take_leave_of_workers(seconds)) abort(exit_code);
    seconds = std::max(seconds - closing.seconds(), seconds / 2);
  } else {
    while (next_order()) {
    }
    enter(Phase::leaving);  // no heartbeat may follow the goodbye
    report(goodbye);
  }
  enter(Phase::closing);
  Lock lock(room_.mutex);
  if (!wait(lock, seconds, [&] { return room_.phase == Phase::closed; })) std::_Exit(exit_code);
  postman_.join();
}

void World::abort(int exit_code) {
  if (size() > 1) {
    room_.abort_code = exit_code;
    enter(Phase::aborting);
    std::this_thread::sleep_for(std::chrono::seconds(1));  // MPI_Abort may hang too
  }
  std::_Exit(exit_code);
}

}  // namespace mg
