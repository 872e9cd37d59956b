// The driver: takes an engine through the transient and the measured steps, a block at a time.
#include "mg/play.hpp"

#include <algorithm>
#include <iterator>

#include "game/footprint.hpp"
#include "game/plain/engines.hpp"
#include "game/recorder.hpp"
#include "game/tally.hpp"
#include "game/vector/dispatch.hpp"

namespace mg {
namespace {

/// Plays the runs in lockstep. Returns nothing if stopped.
std::vector<RunResult> play_bundle(const Model& model, const Schedule& schedule,
                                   std::span<const RunRequest> requests, EngineFactory make_engine,
                                   const std::function<bool()>& should_stop) {
  std::vector<RunSetup> runs;
  runs.reserve(requests.size());  // recorders and engines refer to them
  std::vector<Tally> tallies;
  std::vector<std::pair<std::size_t, Recorder>> recorders;
  for (const RunRequest& request : requests) {
    runs.push_back({request.seed, Disorder(model, request.seed)});
    tallies.emplace_back(model, schedule);
    if (request.recorded) recorders.emplace_back(runs.size() - 1, Recorder(model, schedule, runs.back()));
  }
  const auto engine = make_engine({model, schedule, runs});
  std::vector<BlockSums> sums(runs.size());

  // Time 0 is the first measured step. No block straddles a change of phase.
  const std::int64_t halfway = schedule.steps / 2;
  const std::int64_t recording_end = recorders.empty() ? 0 : schedule.record_steps;
  for (std::int64_t time = -schedule.transient; time < schedule.steps;) {
    if (should_stop && should_stop()) return {};
    // Ranking a large space is slow enough to need more frequent chances to stop.
    const bool recording = time >= 0 && time < recording_end;
    std::int64_t end = time + (recording && model.memory > 16 ? 1 : block_steps);
    for (const std::int64_t boundary : {std::int64_t{0}, recording_end, halfway, schedule.steps}) {
      if (boundary > time) end = std::min(end, boundary);
    }
    const int steps = static_cast<int>(end - time);

    if (time == 0) engine->start_measuring();
    engine->play(steps, recording && model.has_k_ranks());
    if (time >= 0) engine->sum_block(steps, Tally::needs_summed_visits(model), sums);
    for (std::size_t run = 0; time >= 0 && run < runs.size(); ++run) {
      tallies[run].add(engine->trace(run), sums[run], steps, time < halfway ? 0 : 1);
    }
    for (auto& [run, recorder] : recorders) {
      if (time < 0) recorder.follow_transient(engine->trace(run), steps);
      if (recording) recorder.record(engine->trace(run), steps);
    }
    time = end;
  }

  std::vector<RunResult> results(runs.size());
  for (std::size_t run = 0; run < runs.size(); ++run)
    results[run].measured = tallies[run].result(engine->totals(run));
  for (auto& [run, recorder] : recorders) results[run].recording = recorder.take();
  return results;
}

}  // namespace

std::vector<RunResult> play_runs(const Model& model, const Schedule& schedule,
                                 std::span<const RunRequest> requests, const PlayOptions& options) {
  const bool recorded = std::ranges::any_of(requests, &RunRequest::recorded);
  validate(model, schedule, recorded);
  const bool is_plain = options.simd == "plain";
  const EngineFactory make_engine = is_plain ? plain::make_engine : vector_engine_for(options.simd);
  const std::size_t bundle = is_plain ? 1 : runs_per_bundle(model, schedule, recorded);

  std::vector<RunResult> results;
  while (results.size() < requests.size()) {
    const auto next = requests.subspan(results.size(), std::min(bundle, requests.size() - results.size()));
    std::vector<RunResult> played;
    try {
      played = play_bundle(model, schedule, next, make_engine, options.should_stop);
    } catch (const ScoreOverflow&) {
      played = play_bundle(model, schedule, next.first(1), plain::make_engine, options.should_stop);
    }
    if (played.empty()) break;
    std::ranges::move(played, std::back_inserter(results));
  }
  return results;
}

RunResult play_run(const Model& model, const Schedule& schedule, RunRequest request,
                   const PlayOptions& options) {
  auto results = play_runs(model, schedule, {&request, 1}, options);
  return results.empty() ? RunResult{} : std::move(results.front());
}

}  // namespace mg
