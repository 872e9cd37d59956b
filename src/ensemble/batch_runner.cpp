#include "ensemble/batch_runner.hpp"

#include <fmt/format.h>

#include "ensemble/checkpoint_timer.hpp"
#include "job/memory.hpp"
#include "model/own_game.hpp"
#include "model/random/streams.hpp"
#include "play/footprint.hpp"
#include "store/checkpoint/checkpoint_file.hpp"
#include "store/format/run_block.hpp"

namespace mg {
namespace {

/// At a stop, less unsaved work than this is not worth a checkpoint file.
constexpr double min_checkpoint_seconds = 0.02;
/// A checkpoint this small is assumed to fit in any rank's memory.
constexpr double spare_bytes = 4 << 20;

/// Rethrows the current exception as an InputError that names the game. Call it from a catch block.
[[noreturn]] void rethrow_as_rule_error(const Model& model) {
  try {
    throw;
  } catch (const std::bad_alloc&) {
    throw;
  } catch (const InputError&) {
    throw;
  } catch (const std::exception& error) {
    throw InputError(fmt::format("the game {}: {}", model.own_game->name, error.what()));
  } catch (...) {
    throw InputError(
        fmt::format("the game {} threw something other than an exception", model.own_game->name));
  }
}

}  // namespace

std::pair<int, bool> BatchRunner::bundle_size_for(const Batch& batch) const {
  const Model& model = plan_.cells.at(batch.cell);
  const double each = state_bytes(model, batch.schedule, batch.recorded);
  const auto has_room = [&](int runs) {
    const double states = (runs + 2) * each;  // encoding a run's state takes two more copies
    return states <= spare_bytes ||
           states + runs * run_bytes(model, batch.schedule, batch.recorded, runs, setup_.simd) <=
               setup_.bytes_for_runs;
  };
  int runs = fitting_bundle_size(model, batch.schedule, batch.recorded, setup_.bytes_for_runs, setup_.simd);
  while (runs > 1 && runs * batch.seconds_per_run > 1 && !has_room(runs)) runs /= 2;
  return {runs, has_room(runs)};
}

std::vector<RunResult> BatchRunner::play_bundle(const Batch& bundle, std::uint64_t cell, bool can_save,
                                                std::span<const RunRequest> requests,
                                                std::span<RunState> from) {
  const Model& model = plan_.cells[bundle.cell];
  CheckpointTimer timer(setup_.checkpoint_seconds, static_cast<double>(requests.size()) *
                                                       state_bytes(model, bundle.schedule, bundle.recorded));
  CheckpointEncoder states;
  bool has_begun = false, is_stopped = false;

  PlayOptions options{setup_.simd, [&] {
                        if (!std::exchange(has_begun, true)) {
                          for (RunState& state : from) std::string().swap(state.bytes);
                        }
                        return is_stopped = setup_.should_stop();
                      }};
  if (can_save) {
    options.should_save = [&] { return timer.is_due() && !setup_.is_congested(); };
    options.save = [&](std::size_t /*run*/, const RunState& state) {
      states.add(state);
      if (states.runs() < bundle.runs.size()) return;
      if (is_stopped && timer.unsaved_seconds() < min_checkpoint_seconds) return;
      setup_.on_checkpoint(states.finish(cell, bundle.runs.first, bundle.schedule.total_steps()));
      timer.record_save();
    };
  }
  try {
    std::vector<RunResult> results = play_runs(model, bundle.schedule, requests, options);
    if (!can_save && timer.unsaved_seconds() > (is_stopped ? 1 : setup_.checkpoint_seconds)) {
      setup_.warn(
          fmt::format("there is not enough memory to checkpoint a run of {}, so a stop loses it; give "
                      "each rank more memory, or start fewer ranks on each machine",
                      cell_key(model)));
    }
    return results;
  } catch (const InputError& error) {
    // If the game itself is at fault, the error recurs when the runs restart without the checkpoint.
    if (!from.empty() && !has_begun) throw CheckpointMismatch(error.what());
    throw;
  } catch (...) {
    if (model.own_game) rethrow_as_rule_error(model);
    throw;
  }
}

void BatchRunner::play(const Batch& batch, std::vector<RunState> from) {
  Stopwatch held;
  const Model& model = plan_.cells.at(batch.cell);
  const std::uint64_t seed = cell_seed(plan_.seed, model), id = cell_id(plan_, model, batch.schedule);
  const auto [at_a_time, can_save] = bundle_size_for(batch);
  const std::vector<RunColumn> columns = run_columns(model);
  const double max_buffered_seconds = std::min(2.0, setup_.checkpoint_seconds / 4);

  RunBlock block{{batch.runs.first, batch.runs.first}};
  std::vector<RunRequest> requests;
  for (bool more = true; more;) {
    const double held_before = held.seconds();
    Batch bundle = batch;
    bundle.runs = batch.runs.within({block.runs.end, block.runs.end + at_a_time});
    requests.resize(bundle.runs.size());
    const std::span<RunState> states =
        from.empty() ? from : std::span(from).subspan(bundle.runs.first - batch.runs.first, requests.size());
    for (std::int64_t i = 0; i < std::ssize(requests); ++i)
      requests[i] = {seed_of_run(seed, bundle.runs.first + i), batch.recorded,
                     from.empty() ? nullptr : &states[i]};
    const std::vector<RunResult> results = play_bundle(bundle, id, can_save, requests, states);
    for (const RunResult& result : results) block.append(model, batch.schedule, result);
    more = results.size() == requests.size() && block.runs.end < batch.runs.end;

    // The next bundle will take about as long as this one, unless this one resumed from a checkpoint.
    const bool stale = 2 * held.seconds() - held_before >= max_buffered_seconds || !from.empty();
    if (more && !stale && block.recordings.size() < 256 && block.bytes() < max_buffered_bytes) continue;
    std::string record = encode_block(id, columns, block);
    busy_seconds_ += held.seconds();
    if (block.runs.size() > 0) setup_.on_results(std::move(record));
    block = {{block.runs.end, block.runs.end}};
    held.restart();
  }
}

}  // namespace mg
