/// \file
/// Plays runs in the calling thread, without MPI or files. Link with mg::mg.
#pragma once

#include <cstddef>
#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "mg/constants.hpp"
#include "mg/model.hpp"
#include "mg/observer.hpp"
#include "mg/results.hpp"
#include "mg/seed.hpp"
#include "mg/simd.hpp"

namespace mg {

/// The checkpoint of an unfinished run, with what it has measured and recorded so far.
/// Any engine can resume from it.
struct RunState {
  std::int64_t step = 0;  ///< The number of steps played, including those of the transient
  std::string bytes;      ///< The state, in a form that only play_runs() reads
};

/// One run to play.
struct RunRequest {
  std::uint64_t seed = 0;  ///< Decides every random draw of the run; see run_seed()
  bool recorded = false;   ///< Whether to fill RunResult::recording
  /// The checkpoint to resume from, or null to start afresh. That of another run causes an InputError.
  const RunState* from = nullptr;
};

/// How runs are played. Nothing here changes their results.
struct PlayOptions {
  /// "auto", "plain", or one of available_simd().
  std::string simd = "auto";
  /// Called every few dozen steps. Once it returns true, play_runs() returns the runs that have finished.
  std::function<bool()> should_stop;
  /// If given, it receives a checkpoint of each unfinished run, with the run's index among the requests. That
  /// happens at a stop, and whenever #should_save returns true.
  std::function<void(std::size_t, RunState)> save = {};
  /// Called as often as #should_stop.
  std::function<bool()> should_save = {};
};

/// Plays independent runs of one model. Small games are several times faster when given 16 runs or more.
/// \param model The rules.
/// \param schedule How long each run is played and measured.
/// \param requests The runs.
/// \param options The instruction set, and how to stop and checkpoint.
/// \return The results in the order of the requests. After a stop, only those of the finished runs.
/// \throws InputError if the model or the schedule is invalid.
std::vector<RunResult> play_runs(const Model& model, const Schedule& schedule,
                                 std::span<const RunRequest> requests, const PlayOptions& options = {});

/// Plays one run.
/// \param model The rules.
/// \param schedule How long the run is played and measured.
/// \param request The run.
/// \param options The instruction set, and how to stop and checkpoint.
/// \return The result, which is empty if the run was stopped.
/// \throws InputError if the model or the schedule is invalid.
RunResult play_run(const Model& model, const Schedule& schedule, RunRequest request,
                   const PlayOptions& options = {});

}  // namespace mg
