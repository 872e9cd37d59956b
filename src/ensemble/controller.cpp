#include "ensemble/controller.hpp"

#include <fmt/format.h>

#include "base/console.hpp"
#include "ensemble/report/goal_reports.hpp"
#include "ensemble/report/reports.hpp"
#include "ensemble/worker.hpp"
#include "platform/launcher.hpp"

namespace mg {
namespace {

/// A join that is cut short has to start again, so one that cannot end is left to the next start.
bool join(Output& output, const Deadline& deadline, Dealer::Outcome& outcome) {
  const bool has_played = outcome.played > 0;
  // Without runs to play, no later start would have more time.
  const bool is_timed = has_played || deadline.is_enforced();
  const double needed = join_seconds(output.archive());
  if (has_played && needed > deadline.seconds_to_join()) {
    outcome.stopped_by =
        fmt::format("the time limit, which leaves too little for a join of about {}", duration_text(needed));
    output.flush();
    return false;
  }
  outcome.stopped_by = "the time limit during the join";
  return output.merge([&] { return stop_signal() || (is_timed && deadline.seconds_to_join() <= 0); });
}

}  // namespace

Dealer::Outcome Conductor::deal(const Job& job, const Manifest& manifest, MemoryShare memory, Output& output,
                                const Deadline& deadline) {
  using Style = ProgressBar::Style;
  const auto briefing = std::make_shared<const Briefing>(Briefing{manifest, job.simd, job.checkpoint_every});
  Dealer dealer(world_, *briefing, output, deadline,
                job.quiet                   ? Style::none
                : stderr_reaches_terminal() ? Style::bar
                                            : Style::lines);
  std::thread player;
  if (players_among(world_.size()) == world_.size())
    player = std::thread([&world = world_, briefing, memory] { work(world, *briefing, memory); });
  Dealer::Outcome outcome = dealer.run();
  all_have_left_ = outcome.awaited.empty();
  own_player_is_stuck_ = !all_have_left_ && outcome.awaited[0] == 0;
  if (player.joinable()) own_player_is_stuck_ ? player.detach() : player.join();
  return outcome;
}

int Conductor::play(const Job& job, const Manifest& manifest, MemoryShare memory, Output& output) {
  const auto say = [&](const std::string& line) {
    if (!job.quiet) print_log(ensemble_program(), line + "\n");
  };
  const Archive& archive = output.archive();
  const Deadline& deadline = deadline_.emplace(start_, job.time_limit);
  Dealer::Outcome outcome = deal(job, manifest, memory, output, deadline);

  const Stopwatch joining;
  bool complete = false;
  try {
    complete = outcome.error.empty() && outcome.is_done && join(output, deadline, outcome);
  } catch (const std::exception&) {
    outcome.error = current_exception_message();
  }
  const std::string saved = fmt::format(
      "{} runs{} are saved in {}, and the same command goes on{}", complete ? "" : tally_text(archive),
      mid_play_text(output.checkpoints(), ", and {},"), PartsFolder(job.output).path().string(),
      job.overwrite ? " if you leave out --overwrite, which would delete them" : "");
  if (outcome.is_bad_input) throw InputError(fmt::format("{}\n{}.", outcome.error, saved));
  if (!outcome.error.empty()) throw std::runtime_error(fmt::format("{}\n{}.", outcome.error, saved));
  if (complete) {
    say(fmt::format("{} is complete: {}, joined in {}", job.output.string(),
                    bytes_text(static_cast<double>(std::filesystem::file_size(job.output))),
                    duration_text(joining.seconds())));
    for (const std::string& warning : missed_goals(job.plan, ledger_of(job.plan, &archive)))
      warn(ensemble_program(), warning);
  } else {
    print_error(fmt::format("{}: stopped by {}; {}\n", ensemble_program().name,
                            stop_signal() ? stop_signal() : outcome.stopped_by, saved));
  }
  const int players = players_among(world_.size());
  say(fmt::format("played {} in {}; worker utilisation {:.1f}% of {}", count_text(outcome.played, "run"),
                  duration_text(outcome.seconds), 100 * outcome.busy_seconds / (outcome.seconds * players),
                  players));
  return complete ? exit_code::success : exit_code::stopped;
}

void Conductor::close(int exit_code) {
  if (own_player_is_stuck_) world_.abort(exit_code);
  const double longest = all_have_left_ ? world_.patience().with_end(world_.place().ranks_on_machine) : 1;
  world_.close(exit_code, deadline_ ? std::min(longest, deadline_->seconds_to_wait()) : longest);
}

}  // namespace mg
