#include "ensemble/dispatcher.hpp"

#include <fmt/format.h>

#include "base/console.hpp"

namespace mg {
namespace {

constexpr double tick_seconds = 0.02, heartbeat_check_interval = 0.25;
/// The longest that a responsive worker is given to finish its step and send its checkpoint.
constexpr double max_exit_wait_seconds = 60;

}  // namespace

Dispatcher::Dispatcher(Communicator& comm, const JobConfig& config, Output& output, const Deadline& deadline,
                       ProgressBar::Style style)
    : comm_(comm),
      config_(config),
      deadline_(deadline),
      output_(output),
      scheduler_(config.job.plan, saved_runs_of(config.job.plan, &output.archive()),
                 worker_count(comm.size()), config.simd),
      progress_(style, config.job.plan.units() - scheduler_.units_left(), config.job.plan.units(),
                scheduler_.seconds_left()),
      assignments_(
          config.job.plan, scheduler_, output.checkpoints(), comm.size(),
          [this](const Batch& batch, double part) { add_resumed_seconds(part * batch.seconds_per_run); }),
      monitor_(comm, worker_count(comm.size())) {
  if (comm.size() == 1) return;
  const auto bytes = std::make_shared<const std::string>(config.encode());
  for (int rank = 1; rank < comm.size(); ++rank) comm.send_command(rank, tag::config, bytes);
}

/// Records an error, such as a full disk, and starts an orderly stop of the workers.
template <class Action>
void Dispatcher::guarded(Action action) {
  try {
    action();
  } catch (const std::exception&) {
    if (outcome_.error.empty()) outcome_.error = current_exception_message();
    stopping_ = true;
  }
}

Dispatcher::Outcome Dispatcher::run() {
  while (monitor_.any_responsive() && (!give_up_at_ || clock_.seconds() < *give_up_at_)) {
    if (const std::optional<Message> reply = comm_.next_reply(tick_seconds))
      guarded([&] { handle_reply(*reply); });
    run_periodic_tasks();
    guarded([&] { assign_to_idle_workers(); });
  }
  outcome_.is_done = scheduler_.is_done();
  outcome_.seconds = clock_.seconds();
  outcome_.remaining_workers = monitor_.active();
  if (outcome_.stopped_by.empty()) outcome_.stopped_by = "the loss of every worker";
  if (!give_up_at_) stop_workers();
  if (stopping_ || !outcome_.is_done) guarded([&] { output_.flush(); });
  if (!outcome_.remaining_workers.empty())
    warn_once("no longer waiting for " + monitor_.names_of(outcome_.remaining_workers));
  print_error(progress_.finish());
  return outcome_;
}

void Dispatcher::handle_reply(const Message& reply) {
  const int rank = reply.source;
  switch (reply.tag) {
    case tag::ready: assignments_.release(rank); return idle_workers_.push_back(rank);
    case tag::results:
    case tag::checkpoint: return save(reply);
    case tag::checkpoint_mismatch:
      return discard_checkpoint(assignments_.outstanding(rank), "does not fit: " + reply.bytes);
    case tag::warning: return warn_once(reply.bytes);
    default: return handle_exit(rank, WorkerExit::decode(reply.bytes));
  }
}

void Dispatcher::save(const Message& reply) {
  const auto header = Snapshot(reply.bytes).read<RecordHeader>();
  if (!assignments_.is_due(reply.source, header)) return;
  const double seconds_per_run = assignments_.outstanding(reply.source).batch.seconds_per_run;
  const double part_before = output_.checkpoints().fraction_done(header.cell, header.runs);
  if (reply.tag == tag::checkpoint) {
    output_.save_checkpoint(reply.bytes);
    const double gained =
        (output_.checkpoints().fraction_done(header.cell, header.runs) - part_before) * seconds_per_run;
    checkpointed_seconds_ += gained;
    return progress_.add(0, gained);
  }
  const std::int64_t runs = output_.save(reply.bytes).size();
  outcome_.played += runs;
  checkpointed_seconds_ -= part_before * seconds_per_run;
  progress_.add(runs, (static_cast<double>(runs) - part_before) * seconds_per_run);
  assignments_.count_saved(reply.source, header.runs);
}

void Dispatcher::add_resumed_seconds(double seconds) {
  checkpointed_seconds_ += seconds;
  progress_.add_resumed_cost(seconds);
}

void Dispatcher::handle_exit(int rank, const WorkerExit& worker_exit) {
  monitor_.mark_exited(rank);
  assignments_.release(rank);
  outcome_.busy_seconds += worker_exit.busy_seconds;
  if (outcome_.stopped_by.empty()) outcome_.stopped_by = worker_exit.signal;
  if (outcome_.error.empty() && !worker_exit.error.empty()) {
    outcome_.error = fmt::format("rank {}: {}", rank, worker_exit.error);
    outcome_.is_bad_input = worker_exit.is_bad_input;
  }
  if (!worker_exit.signal.empty() || !worker_exit.error.empty()) stopping_ = true;
}

void Dispatcher::discard_checkpoint(const Assignments::Assignment& assignment, const std::string& reason) {
  if (!assignment.from) return;
  const auto fraction_done = [&] {
    return output_.checkpoints().fraction_done(assignment.cell_id, assignment.batch.runs);
  };
  const double before = fraction_done();
  output_.discard_checkpoint(*assignment.from);
  add_resumed_seconds((fraction_done() - before) * assignment.batch.seconds_per_run);
  warn_once(fmt::format("the checkpoint {} {}; its runs resume from {}", assignment.from->file_name(), reason,
                        fraction_done() > 0 ? "an earlier checkpoint" : "their start"));
}

/// A silent worker may come back, so it keeps its runs until another worker is free to take them.
std::optional<Assignments::Assignment> Dispatcher::next_assignment() {
  for (const int rank : monitor_.silent()) {
    if (!assignments_.has_outstanding(rank)) continue;
    assignments_.release(rank);
    comm_.send_command(rank, tag::drop);
    break;
  }
  return assignments_.next();
}

void Dispatcher::assign_to_idle_workers() {
  while (!stopping_ && !give_up_at_) {
    const auto worker =
        std::ranges::find_if(idle_workers_, [&](int rank) { return !monitor_.is_silent(rank); });
    const std::optional<Assignments::Assignment> assignment =
        worker == idle_workers_.end() ? std::nullopt : next_assignment();
    if (!assignment) return;
    if (assignment->from) {
      // Checkpoints are read from disk only as fast as the workers receive them.
      if (comm_.is_congested()) return assignments_.requeue(assignment->batch);
      std::optional<std::string> record = output_.checkpoints().read(*assignment->from);
      if (!record) {
        discard_checkpoint(*assignment, "is damaged");
        assignments_.requeue(assignment->batch);
        continue;
      }
      comm_.send_command(*worker, tag::checkpoint, std::move(*record));
    }
    Snapshot command;
    command.write(assignment->batch);
    comm_.send_command(*worker, tag::batch, command.take());
    assignments_.assign(*worker, *assignment);
    idle_workers_.erase(worker);
  }
}

void Dispatcher::run_periodic_tasks() {
  const double now = clock_.seconds();
  guarded([&] { output_.require_lock(); });
  if (!stopping_ && (stop_signal() || deadline_.has_passed())) {
    outcome_.stopped_by = stop_signal() ? stop_signal() : "the time limit";
    stopping_ = true;
    next_checkpoint_ = now;  // sync at once, since SIGKILL may follow within a second
  }
  if (!give_up_at_ && (stopping_ || scheduler_.is_done())) stop_workers();
  if (now >= next_checkpoint_) {
    guarded([&] { output_.start_sync(); });
    next_checkpoint_ = now + config_.checkpoint_seconds / 2;
  }
  if (now >= next_heartbeat_check_) {
    const Timeouts timeouts = comm_.timeouts();
    const auto warnings =
        monitor_.check_heartbeats(give_up_at_ ? timeouts.exiting_worker() : timeouts.worker);
    if (!give_up_at_ && !warnings.empty()) {
      print_error(progress_.finish());
      for (const std::string& text : warnings) warn(ensemble_program(), text);
    }
    next_heartbeat_check_ = now + heartbeat_check_interval;
  }
  const WorkEstimate& estimate = scheduler_.estimate();
  progress_.revise(estimate.runs_done, estimate.runs,
                   std::max(0.0, estimate.seconds_left - checkpointed_seconds_), estimate.undecided_cells);
  if (const std::string text = progress_.update(now); !text.empty()) print_error(text);
}

void Dispatcher::stop_workers() {
  give_up_at_ = clock_.seconds() + std::min(max_exit_wait_seconds, deadline_.seconds_to_wait());
  for (const int rank : monitor_.active()) comm_.send_command(rank, tag::stop);
}

void Dispatcher::warn_once(const std::string& text) {
  if (!warned_.insert(text).second) return;
  print_error(progress_.finish());
  warn(ensemble_program(), text);
}

}  // namespace mg
