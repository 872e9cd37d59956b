#include "ensemble/controller.hpp"

#include <fmt/format.h>

#include "base/console.hpp"
#include "ensemble/report/goal_reports.hpp"
#include "ensemble/report/reports.hpp"
#include "ensemble/worker.hpp"
#include "platform/launcher.hpp"

namespace mg {
namespace {

/// An interrupted merge has to start over, so one that cannot finish is left to the next start.
bool merge_in_time(Output& output, const Deadline& deadline, Dispatcher::Outcome& outcome) {
  const bool has_played = outcome.played > 0;
  const double needed = merge_seconds(output.archive());
  if (has_played && needed > deadline.seconds_to_merge()) {
    outcome.stopped_by = fmt::format("the time limit, which leaves too little time for a merge of about {}",
                                     duration_text(needed));
    output.flush();
    return false;
  }
  outcome.stopped_by = "the time limit during the merge";
  // If there was nothing to play, a later start would have no more time, so only SLURM's limit applies.
  return output.merge([&] {
    return stop_signal() ||
           (has_played ? deadline.seconds_to_merge() : deadline.seconds_to_merge_under_slurm()) <= 0;
  });
}

}  // namespace

Dispatcher::Outcome Controller::dispatch(const Job& job, const Manifest& manifest, MemoryShare memory,
                                         Output& output, const Deadline& deadline) {
  using Style = ProgressBar::Style;
  const auto config = std::make_shared<const JobConfig>(JobConfig{manifest, job.simd, job.checkpoint_every});
  Dispatcher dispatcher(comm_, *config, output, deadline,
                        job.quiet                   ? Style::none
                        : stderr_reaches_terminal() ? Style::bar
                                                    : Style::lines);
  std::thread local_worker;
  if (worker_count(comm_.size()) == comm_.size())
    local_worker = std::thread([&comm = comm_, config, memory] { run_worker(comm, *config, memory); });
  Dispatcher::Outcome outcome = dispatcher.run();
  all_workers_exited_ = outcome.remaining_workers.empty();
  local_worker_is_stuck_ = !all_workers_exited_ && outcome.remaining_workers[0] == 0;
  if (local_worker.joinable()) local_worker_is_stuck_ ? local_worker.detach() : local_worker.join();
  return outcome;
}

int Controller::play(const Job& job, const Manifest& manifest, MemoryShare memory, Output& output) {
  const auto say = [&](const std::string& line) {
    if (!job.quiet) print_log(ensemble_program(), line + "\n");
  };
  const Archive& archive = output.archive();
  const Deadline& deadline = deadline_.emplace(start_, job.time_limit);
  Dispatcher::Outcome outcome = dispatch(job, manifest, memory, output, deadline);

  const Stopwatch merging;
  bool complete = false;
  try {
    complete = outcome.error.empty() && outcome.is_done && merge_in_time(output, deadline, outcome);
  } catch (const std::exception&) {
    outcome.error = current_exception_message();
  }
  const std::string parts = PartsFolder(job.output).path().string();
  const std::string saved =
      output.write_has_failed()
          ? fmt::format("The work that has reached the disk is kept in {}; --status counts it.", parts)
          : fmt::format("{} runs are finished{} in {}.", complete ? "" : runs_done_text(archive),
                        checkpoint_text(output.checkpoints(), ", with {},"), parts);
  const char* resume = job.overwrite
                           ? "the same command without --overwrite, which would delete them, to resume."
                           : "the same command again to resume.";
  if (outcome.is_bad_input) {
    throw InputError(
        fmt::format("{}\n{} This error will recur until its cause is corrected. If the correction "
                    "changes the results of the saved runs, start again with --overwrite.",
                    outcome.error, saved));
  }
  if (!outcome.error.empty())
    throw std::runtime_error(
        fmt::format("{}\n{} Once the cause is corrected, run {}", outcome.error, saved, resume));
  if (complete) {
    say(fmt::format("{} is complete: {}, merged in {}", job.output.string(),
                    bytes_text(static_cast<double>(std::filesystem::file_size(job.output))),
                    duration_text(merging.seconds())));
    for (const std::string& warning : missed_goals(job.plan, saved_runs_of(job.plan, &archive)))
      warn(ensemble_program(), warning);
  } else {
    print_error(fmt::format("{}: stopped by {}; {} Run {}\n", ensemble_program().name,
                            stop_signal() ? stop_signal() : outcome.stopped_by, saved, resume));
  }
  const int workers = worker_count(comm_.size());
  say(fmt::format("played {} in {}; worker utilisation {:.1f}% of {}", count_text(outcome.played, "run"),
                  duration_text(outcome.seconds), 100 * outcome.busy_seconds / (outcome.seconds * workers),
                  workers));
  return complete ? exit_code::success : exit_code::stopped;
}

void Controller::close(int exit_code) {
  if (local_worker_is_stuck_) comm_.abort(exit_code);
  const double longest =
      all_workers_exited_ ? comm_.timeouts().mpi_finalize(comm_.topology().ranks_on_machine) : 1;
  comm_.close(exit_code, deadline_ ? std::min(longest, deadline_->seconds_to_wait()) : longest);
}

}  // namespace mg
