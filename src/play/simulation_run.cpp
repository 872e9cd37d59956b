#include "play/simulation_run.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <chrono>

#include "engines/catalog.hpp"
#include "mg/error.hpp"
#include "model/own_game.hpp"
#include "model/parameters.hpp"
#include "model/random/streams.hpp"

namespace mg {
namespace {

SimulationFactory::Advance advance_for(const SimulationFactory& factory, const std::string& simd) {
  require_instruction_set(simd);
  const std::string chosen = simd == "auto" ? available_simd().front() : simd;
  const bool has_avx2 = chosen == "avx2" || chosen == "avx512";
  return has_avx2 && factory.advance_with_avx2 ? factory.advance_with_avx2 : factory.advance;
}

}  // namespace

SimulationRun::SimulationRun(const Model& model, const Schedule& schedule, const RowLayout& layout,
                             std::span<const RunRequest> requests, const std::string& simd)
    : schedule_(schedule),
      row_width_(layout.width),
      fingerprint_(fmt::format("simulation {} {} seed={} steps={}+{} recorded={}+{}", stream_version,
                               seed_key(model), requests[0].seed, schedule.transient, schedule.steps,
                               schedule.record_from, requests[0].recorded ? schedule.record_steps : 0)),
      advance_(advance_for(model.own_game->simulation, simd)),
      draws_(open_stream(requests[0].seed, Stream::own_rule)),
      simulation_(model.own_game->simulation.create(model, draws_)),
      series_(model, schedule, requests[0].recorded) {
  const RunState* from = requests[0].from;
  if (!from || from->step == 0) return;
  Snapshot state(from->bytes);
  snapshot(state);
  if (step_ != from->step) throw InputError("a checkpoint is not at the step that it names");
}

void SimulationRun::play_block(std::int64_t last) {
  if (step_ == schedule_.transient) simulation_->start_measuring();
  const std::int64_t phase_end = step_ < schedule_.transient ? schedule_.transient : schedule_.total_steps();
  const std::int64_t steps =
      std::min({step_ + block_steps_, phase_end, series_.block_end(step_), last}) - step_;

  // A step may take nanoseconds or seconds. The length of a block has no effect on the results.
  const auto start = std::chrono::steady_clock::now();
  advance_(*simulation_, steps);
  if (std::chrono::steady_clock::now() - start > std::chrono::milliseconds(1)) {
    block_steps_ = std::max<std::int64_t>(steps / 2, 1);
  } else if (steps == block_steps_) {
    block_steps_ = std::min<std::int64_t>(2 * steps, 1024);
  }

  step_ += steps;
  if (series_.records(step_ - 1))
    series_.add_step([&](std::span<double> values) { simulation_->record_step(values); });
}

void SimulationRun::snapshot(Snapshot& state) {
  std::string fingerprint = fingerprint_;
  state(fingerprint);
  if (fingerprint != fingerprint_) throw InputError("a checkpoint belongs to another run");
  // The game's part is kept apart, so that a change of its size is noticed.
  std::string game = state.restores() ? std::string() : Snapshot::save(*simulation_);
  state(step_, draws_, series_, game);
  if (state.restores()) Snapshot::restore(*simulation_, game);
}

RunState SimulationRun::save(std::size_t /*run*/) {
  Snapshot state;
  snapshot(state);
  return {step_, state.take()};
}

RunResult SimulationRun::take_result(std::size_t /*run*/) {
  RunResult result;
  result.measured.row.assign(row_width_, not_applicable);
  simulation_->report(result.measured.row);
  result.recording.series = series_.take();
  return result;
}

}  // namespace mg
