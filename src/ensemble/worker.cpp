#include "ensemble/worker.hpp"

#include "base/console.hpp"
#include "ensemble/batch_runner.hpp"
#include "ensemble/own_rule.hpp"
#include "ensemble/stop/signals.hpp"
#include "store/checkpoint/checkpoint_file.hpp"

namespace mg {
namespace {

/// Rank 0 has checked the memory of its own machine, but this one may have less.
MemoryShare share_of_worker(const Plan& plan, const Communicator& comm, std::string_view simd) {
  try {
    return share_memory(plan, comm.topology().ranks_on_machine, memory_limits(), simd);
  } catch (const InputError& error) {
    throw std::runtime_error(std::string("out of memory: ") + error.what());
  }
}

/// Returns the seconds spent playing.
double run_batches(Communicator& comm, const JobConfig& config, MemoryShare memory) {
  if (comm.topology().local_rank >= memory.active_ranks) return 0;
  BatchRunner runner(
      config.job.plan,
      {.simd = config.simd,
       .checkpoint_seconds = config.checkpoint_seconds,
       .bytes_for_runs = memory.bytes_for_runs,
       // A command that arrives during a batch is always `stop` or `drop`.
       .should_stop = [&] { return comm.has_command() || stop_signal(); },
       .on_results =
           [&](std::string record) {
             comm.send_reply(tag::results, std::move(record));
             comm.wait_until_sent();
           },
       .on_checkpoint = [&](std::string record) { comm.send_reply(tag::checkpoint, std::move(record)); },
       .is_congested = [&] { return comm.has_unsent_reply(); },
       .warn = [&](std::string text) { comm.send_reply(tag::warning, std::move(text)); }});
  while (!stop_signal()) {
    comm.send_reply(tag::ready);
    std::string record;
    std::optional<Message> command;
    while ((command = comm.next_command()) && (command->tag == tag::checkpoint || command->tag == tag::drop))
      record = std::move(command->bytes);
    if (!command || command->tag != tag::batch) break;
    const auto batch = Snapshot(command->bytes).read<Batch>();
    std::vector<RunState> from;
    if (!record.empty()) from = decode_checkpoint(std::exchange(record, {}), batch.runs);
    try {
      runner.play(batch, std::move(from));
    } catch (const CheckpointMismatch& mismatch) {
      comm.send_reply(tag::checkpoint_mismatch, mismatch.what());
    }
  }
  return runner.busy_seconds();
}

void run_and_report_exit(Communicator& comm, const std::function<double()>& play) {
  WorkerExit worker_exit;
  try {
    worker_exit.busy_seconds = play();
  } catch (const std::exception& error) {
    worker_exit.error = current_exception_message();
    worker_exit.is_bad_input = dynamic_cast<const InputError*>(&error) != nullptr;
  }
  if (const char* signal = stop_signal()) worker_exit.signal = signal;
  comm.send_reply(tag::worker_exit, worker_exit.encode());
}

}  // namespace

void run_worker(Communicator& comm) {
  std::optional<Message> first = comm.next_command();
  if (!first) return;
  run_and_report_exit(comm, [&] {
    JobConfig config = JobConfig::decode(std::exchange(first->bytes, {}));
    attach_own_rule<std::runtime_error>(config.job.plan.cells, "the job of rank 0",
                                        "start the same program on all ranks");
    return run_batches(comm, config, share_of_worker(config.job.plan, comm, config.simd));
  });
}

void run_worker(Communicator& comm, const JobConfig& config, MemoryShare memory) {
  run_and_report_exit(comm, [&] { return run_batches(comm, config, memory); });
}

}  // namespace mg
