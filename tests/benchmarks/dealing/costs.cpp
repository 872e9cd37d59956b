#include "benchmarks/dealing/costs.hpp"

#include <ctime>

#include "ensemble/batch_runner.hpp"
#include "ensemble/mpi/stopwatch.hpp"
#include "ensemble/protocol.hpp"
#include "ensemble/schedule/assignments.hpp"
#include "ensemble/schedule/scheduler.hpp"
#include "store/output.hpp"

namespace mg {
namespace {

constexpr int small_blocks = 20'000, large_blocks = 300;

std::string block_of(const Plan& plan, std::size_t bytes) {
  const std::vector<RunColumn> columns = {{"padding", "", static_cast<int>(bytes / sizeof(double))}};
  return encode_block(cell_id(plan, plan.cells[0]), columns, {{0, 1}, std::vector(columns[0].width, 0.5)});
}

/// Of all threads, including the progress thread.
double cpu_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

/// Rank 0's CPU time for each of `count` reports, which come without a pause as from many workers.
template <class Answer>
double time_answers(Communicator& comm, int count, Answer answer) {
  comm.send_command(1, tag::config);
  const double before = cpu_seconds();
  for (int received = 0; received < count; ++received) answer(comm.next_reply(60).value_or(Message{}));
  return (cpu_seconds() - before) / count;
}

void imitate_workers(Communicator& comm, const Plan& plan) {
  const auto send = [&](int count, int tag, const std::string& bytes) {
    while (comm.next_command().value_or(Message{0, tag::config, {}}).tag != tag::config) {
    }
    for (int sent = 0; sent < count; ++sent) comm.send_reply(tag, bytes);
  };
  send(small_blocks, tag::ready, {});
  send(small_blocks, tag::results, block_of(plan, 1000));
  send(large_blocks, tag::results, block_of(plan, BatchRunner::max_buffered_bytes));
}

}  // namespace

DispatcherCosts measure_dispatcher(Communicator& comm, const Plan& plan,
                                   const std::filesystem::path& output) {
  if (comm.rank() > 0) {
    imitate_workers(comm, plan);
    return {};
  }
  Plan endless = plan;
  endless.runs = 1'000'000'000;
  endless.schedule.samples = 0;  // a stored job names its samples in its text, which is empty here
  Scheduler scheduler(
      endless, [](const Model&) { return RunSet{}; }, 255);
  DispatcherCosts costs;
  {
    Output saved(output, {endless, "", "", ""}, true);
    Assignments assignments(endless, scheduler, saved.checkpoints(), 2, {});
    costs.per_request = time_answers(comm, small_blocks, [&](const Message&) {
      Snapshot order;
      order.write(assignments.next().value_or(Assignments::Assignment{}).batch);
      comm.send_command(1, tag::batch, order.take());
    });
    const auto save = [&](const Message& message) { saved.save(message.bytes); };
    costs.per_block = time_answers(comm, small_blocks, save);
    const double per_large_block = time_answers(comm, large_blocks, save);
    const Stopwatch syncing;  // counted in full, though a job's syncs overlap its scheduling
    saved.flush();
    costs.per_byte = (per_large_block + syncing.seconds() / large_blocks) / BatchRunner::max_buffered_bytes;
  }
  std::filesystem::remove_all(PartsFolder(output).path());
  std::filesystem::remove(output);
  return costs;
}

}  // namespace mg
