// The entry point of mg_ensemble on every rank. Only rank 0's exit code tells how the job went.
#include "mg/ensemble.hpp"

#include <fmt/format.h>

#include "base/console.hpp"
#include "ensemble/controller.hpp"
#include "ensemble/job_self_check.hpp"
#include "ensemble/launch.hpp"
#include "ensemble/mpi/same_command.hpp"
#include "ensemble/replay.hpp"
#include "ensemble/report/goal_reports.hpp"
#include "ensemble/report/reports.hpp"
#include "ensemble/worker.hpp"
#include "job/cli/command_line.hpp"
#include "job/memory.hpp"
#include "model/source_digest.hpp"
#include "platform/heap.hpp"
#include "platform/launcher.hpp"
#include "play/footprint.hpp"

namespace mg {
namespace {

InputError output_conflict(const InputError& cause) {
  return InputError{
      fmt::format("{}\nChoose another --output to keep it. --overwrite would delete the file for good, with "
                  "every finished run in it and in its .parts folder.",
                  cause.what())};
}

/// Carries out the command on rank 0. No other rank reads the options or touches the output, so every message
/// is printed once.
class RootCommand {
 public:
  RootCommand(Communicator& comm, Stopwatch start) : comm_(comm), controller_(comm, start) {}

  void close(int exit_code) { controller_.close(exit_code); }

  int run(const std::vector<std::string>& arguments) {
    require_same_command(comm_, arguments);
    const CommandLine line = parse_command_line(ensemble_program(), arguments);
    if (handle_help_and_version(ensemble_program(), line)) return exit_code::success;
    if (!Replay::is_requested(line.settings)) return run_job(resolve_job(line.settings), arguments);
    const Replay replay(line.settings);
    const int code = run_job(replay.job(), arguments);
    if (code != exit_code::success || job_.status || job_.dry_run || job_.self_check) return code;
    replay.require_stored_values();
    say("every column is the stored one");
    return code;
  }

 private:
  int run_job(Job job, const std::vector<std::string>& arguments) {
    job_ = std::move(job);
    if (job_.status) return show_status();
    for (const std::string& warning : job_.warnings) warn(ensemble_program(), warning);
    if (job_.self_check) return show_self_check();
    job_.output = output_path(job_.output);
    memory_ = share_memory(job_.plan, comm_.topology().ranks_on_machine, memory_limits(), job_.simd);
    if (memory_.active_ranks < comm_.topology().ranks_on_machine) warn_of_idle_ranks();
    if (job_.dry_run) return show_dry_run();
    if (const int tasks = unconnected_srun_tasks(comm_.size())) return refuse_srun(tasks);
    require_connected_ranks(comm_);
    warn_of_unused_tasks(comm_.size());
    if (!job_.overwrite && is_complete_already()) {
      say(fmt::format("{} is already complete; there is nothing to play", job_.output.string()));
      return exit_code::success;
    }
    if (!job_.skip_self_check) self_check_briefly(job_);
    return play(
        {job_.plan, job_.text, shell_command(ensemble_program(), arguments), utc_timestamp(), comm_.size()});
  }

  void say(const std::string& line) const {
    if (!job_.quiet) print_log(ensemble_program(), line + "\n");
  }

  std::string instruction_set() const {
    if (std::ranges::all_of(job_.plan.cells, [](const Model& cell) { return needs_plain_engine(cell); }))
      return "plain";
    return job_.simd == "auto" ? available_simd().at(0) : job_.simd;
  }

  void warn_of_idle_ranks() const {
    warn(
        ensemble_program(),
        fmt::format("a rank needs {} of memory, so only {} of the {} on this machine can play; to leave none "
                    "idle, start fewer on each machine or ask for more memory",
                    bytes_text(min_bytes_per_rank(job_.plan, job_.simd)), memory_.active_ranks,
                    comm_.topology().ranks_on_machine));
  }

  int show_status() const {
    const Archive archive(job_.output);
    for (const std::string& damage : archive.damage_warnings()) warn(ensemble_program(), damage);
    print(status_report(archive));
    return exit_code::success;
  }

  int show_self_check() const {
    const std::string verdict = self_check_fully(job_);
    if (!job_.quiet) print(verdict);
    return exit_code::success;
  }

  int show_dry_run() const {
    for (const std::string& note : job_.notes) say(note);
    std::optional<Archive> earlier;
    const Manifest presumed{job_.plan, {}, {}, {}};
    if (!job_.overwrite && Archive::exists(job_.output))
      require_same_job(earlier.emplace(job_.output, &presumed), job_.plan);
    print(dry_run_report(job_, earlier ? &*earlier : nullptr));
    return exit_code::success;
  }

  static int refuse_srun(int tasks) {
    if (!is_first_srun_task()) return exit_code::bad_input;
    throw InputError(fmt::format(
        "srun started {} separate copies that cannot reach each other; use srun --mpi=pmix, or mpirun. "
        "For a farm of separate jobs, start each with srun --exact -n1 and an --output of its own",
        tasks));
  }

  /// Checked before the lock is taken, so that it works in a read-only folder.
  bool is_complete_already() const {
    if (!Archive::exists(job_.output) || std::filesystem::exists(PartsFolder(job_.output).path()))
      return false;
    try {
      const Archive archive(job_.output);
      require_same_job(archive, job_.plan);
      return archive.is_complete() && adds_no_work(archive.manifest().plan, job_.plan);
    } catch (const InputError& error) {
      throw output_conflict(error);
    }
  }

  std::unique_ptr<Output> open_output(const Manifest& manifest) const {
    try {
      return std::make_unique<Output>(job_.output, manifest, job_.overwrite);
    } catch (const InputError& error) {
      throw output_conflict(error);
    } catch (const FileError& error) {
      if (error.error_number() == ENOSPC || error.error_number() == EDQUOT) throw;
      throw InputError(fmt::format("--output: {}", error.what()));
    }
  }

  int play(const Manifest& manifest) {
    for (const std::string& note : job_.notes) say(note);
    const std::unique_ptr<Output> output = open_output(manifest);
    for (const std::string& warning : output->warnings()) warn(ensemble_program(), warning);
    const Archive& archive = output->archive();
    say(fmt::format("{} x {} on {} ({}){}", count_text(std::ssize(job_.plan.cells), "cell"),
                    runs_text(job_.plan), count_text(comm_.size(), "rank"), instruction_set(),
                    archive.finished_units() > 0 || !output->checkpoints().empty()
                        ? fmt::format("; resuming with {} runs done{}", runs_done_text(archive),
                                      checkpoint_text(output->checkpoints(), ", and {}"))
                        : ""));
    if (!job_.quiet) print_log(ensemble_program(), plain_engine_note(job_));
    return controller_.play(job_, manifest, memory_, *output);
  }

  Communicator& comm_;
  Controller controller_;
  Job job_;
  MemoryShare memory_;
};

/// These options play nothing, and must work where MPI cannot start, as on many login nodes.
bool is_query(const std::vector<std::string>& arguments) {
  return std::ranges::any_of(arguments, [](const std::string& word) {
    return word == "--help" || word == "-h" || word == "--version" || word == "--status" ||
           word == "--dry-run" || word == "--self-check";
  });
}

int run_on_this_rank(const std::vector<std::string>& arguments) {
  const Stopwatch start;
  prepare_standard_streams();
  keep_freed_memory();
  use_single_malloc_arena();  // so that the merge can reuse what the local worker has freed
  limit_thread_stack_size();
  // If mpirun has several commands, another may be a job that would wait for this rank in MPI_Init.
  if (is_query(arguments) && !launched_with_several_commands()) {
    if (launched_rank() > 0) return exit_code::success;
    Communicator comm(Communicator::Setup{});
    return run_reporting_errors(ensemble_program(), [&] { return RootCommand(comm, start).run(arguments); });
  }
  catch_stop_signals();
  return run_reporting_errors(ensemble_program(), [&] {
    const WatchdogClient watchdog;
    Communicator comm(
        {has_mpi_launcher(), encode_arguments(arguments), startup_guard(arguments, start, watchdog)});
    if (comm.rank() > 0) {
      run_worker(comm);
      return exit_code::success;
    }
    RootCommand root(comm, start);
    const int code = watchdog.report_exit_code(
        run_reporting_errors(ensemble_program(), [&] { return root.run(arguments); }));
    root.close(code);
    return code;
  });
}

}  // namespace

int run_ensemble(int argc, char** argv) { return run_on_this_rank({argv + 1, argv + argc}); }

int run_ensemble(int argc, char** argv, const OwnGame& game) {
  const int refused = run_reporting_errors(ensemble_program(), [&] {
    const Model defaults = model_of(with_source_digest(game));
    adopt_own_game(defaults);
    return exit_code::success;
  });
  return refused != exit_code::success ? refused : run_ensemble(argc, argv);
}

}  // namespace mg
