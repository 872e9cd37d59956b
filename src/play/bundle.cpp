#include "play/bundle.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <bit>
#include <cassert>

#include "engines/catalog.hpp"
#include "mg/error.hpp"
#include "model/own_game.hpp"
#include "model/parameters.hpp"

namespace mg {
namespace {

/// Raised whenever checkpoints change their form. One of another form is refused, and its run starts again.
constexpr int state_version = 1;

}  // namespace

Bundle::Bundle(const Model& model, const Schedule& schedule, const RowLayout& layout,
               std::span<const RunRequest> requests, const std::string& simd)
    : model_(model),
      engine_model_(model_for_engine(model, simd)),
      schedule_(schedule),
      counter_(make_occupancy_counter(model, simd)),
      sums_(requests.size()) {
  has_series_ = model.own_game && !model.own_game->series.empty();
  watches_choices_ = std::ranges::any_of(
      layout.parts, [](const RowLayout::Part& part) { return part.observable.watches == Watch::choices; });
  runs_.reserve(requests.size());  // recorders and engines refer to them
  measurers_.reserve(requests.size());
  for (const RunRequest& request : requests) {
    const RunSetup& run = runs_.emplace_back(RunSetup{request.seed, Disorder(model, request.seed)});
    measurers_.push_back(
        {ObserverSet(model, schedule, layout),
         request.recorded ? std::make_unique<Recorder>(model, schedule, run.disorder, run.seed, *counter_)
                          : nullptr,
         schedule.samples > 0 ? std::make_unique<Sampler>(model, schedule, run.disorder, run.seed, *counter_)
                              : nullptr,
         SeriesRecorder(model, schedule, request.recorded)});
    if (engine_ignores_own_game()) {  // the rule's constructor may still refuse the model
      Generator draws = open_stream(run.seed, Stream::own_rule);
      model.own_game->make_rule(model, draws);
    }
    if (request.recorded) recording_end_ = schedule.record_from + schedule.record_steps;
    if (request.from && request.from->step > 0) restore(runs_.size() - 1, *request.from);
  }
  const EngineSetup setup{engine_model_, schedule, runs_};
  step_ = setup.step();
  const EngineKind kind = engine_for(model, simd).kind;
  engine_ = factory_for(kind, simd)(setup);
  is_slow_engine_ = kind == EngineKind::plain || kind == EngineKind::rule;
  if (!engine_) start_plain_engine();
  for (RunSetup& run : runs_) run.saved.reset();
}

void Bundle::play_block(std::int64_t last) {
  // Time 0 is the first measured step. No block straddles a change of phase.
  const std::int64_t time = step_ - schedule_.transient;
  const bool recording = time >= schedule_.record_from && time < recording_end_;
  // A run can only stop between blocks, so slow steps get blocks of their own: those that rank a large
  // strategy space, and those of very many agents.
  const bool slow = model_.memory > 16 &&
                    (recording || (model_.own_game &&
                                   (schedule_.samples > 0 || (time < recording_end_ && recording_end_ > 0))));
  const bool crowded =
      is_slow_engine_ && model_.agents * std::max<std::int64_t>(model_.strategies, 1) > 100'000;
  std::int64_t end = time + (slow || crowded ? 1 : block_steps);
  for (const std::int64_t boundary : {std::int64_t{0}, schedule_.record_from, recording_end_,
                                      schedule_.steps / 2, schedule_.steps, last - schedule_.transient}) {
    if (boundary > time) end = std::min(end, boundary);
  }
  if (recording && has_series_) end = time + 1;
  const std::uint64_t sampled = sampled_steps(time, static_cast<int>(end - time));
  if (sampled != 0 && model_.memory > 16) end = time + std::countr_zero(sampled) + 1;
  const int wanted = static_cast<int>(end - time);

  if (time == 0) engine_->start_measuring();
  const bool all_choices = (recording && model_.records_k_ranks()) || (time >= 0 && watches_choices_);
  // Who follows whom is recorded at the first recorded step.
  const std::uint64_t some_choices =
      sampled | std::uint64_t{recording && time == schedule_.record_from && model_.is_on_network()};
  engine_->want_choices_at(all_choices ? ~std::uint64_t{0} : some_choices);
  engine_->keep_winners(time >= 0 && recording_end_ > 0);
  const int played = engine_->play(wanted, all_choices || some_choices != 0);
  if (played > 0) measure(time, played);
  step_ += played;
  if (played < wanted) hand_over_to_plain_engine();
}

/// A bit for each of the next steps at which some run needs its choices for a sample.
std::uint64_t Bundle::sampled_steps(std::int64_t time, int steps) const {
  static_assert(block_steps <= 64);
  if (schedule_.samples == 0 || time < 0 || !measurers_[0].sampler->needs_choices()) return 0;
  std::uint64_t due = 0;
  for (const Measurers& run : measurers_) due |= run.sampler->due(time, steps);
  return due;
}

void Bundle::measure(std::int64_t time, int steps) {
  const std::size_t histories = std::size_t{1} << model_.history_bits();
  const std::size_t summed = histories <= BlockSums::few_histories ? histories : 0;
  if (time >= 0) engine_->sum_block(steps, summed > 0, sums_);
  for (std::size_t run = 0; run < runs_.size(); ++run) {
    auto& [observers, recorder, sampler, series] = measurers_[run];
    if (time < 0 && !recorder && !sampler) continue;
    const Trace trace = engine_->trace(run);
    if (recorder) recorder->observe(trace, time, steps);
    if (sampler) sampler->observe(trace, time, steps);
    if (time < 0) continue;
    if (series.records(schedule_.transient + time))
      series.add_step([&](std::span<double> values) { engine_->record_step(run, values); });
    const BlockSums& sums = sums_[run];
    observers.add(
        {trace, steps, model_.strategies, time < schedule_.steps / 2 ? 0 : 1, {sums.visits.data(), summed}},
        {steps, sums.attendance, sums.winners_lead, sums.squares});
  }
}

void Bundle::start_plain_engine() {
  engine_ = factory_for(EngineKind::plain, "plain")({engine_model_, schedule_, runs_});
  is_slow_engine_ = true;
}

void Bundle::hand_over_to_plain_engine() {
  assert(runs_.size() == 1);
  make_canonical(runs_[0].saved.emplace(engine_->save(0)), engine_model_, schedule_);
  start_plain_engine();
  runs_[0].saved.reset();
}

GameState Bundle::game_state(std::size_t run) const {
  GameState state = engine_->save(run);
  make_canonical(state, engine_model_, schedule_);
  if (engine_ignores_own_game()) {  // the checkpoint of an own game holds doubles
    for (std::int64_t& score : state.scores) score = std::bit_cast<std::int64_t>(static_cast<double>(score));
  }
  return state;
}

std::string Bundle::fingerprint(std::size_t run) const {
  return fmt::format("{} {} {} seed={} steps={}+{} recorded={}+{} samples={}", state_version, stream_version,
                     seed_key(model_), runs_[run].seed, schedule_.transient, schedule_.steps,
                     schedule_.record_from, measurers_[run].recorder ? schedule_.record_steps : 0,
                     schedule_.samples);
}

void Bundle::Measurers::snapshot(Snapshot& state) {
  state(observers);
  if (recorder) state(*recorder);
  if (sampler) state(*sampler);
  state(series);
}

RunState Bundle::save(std::size_t run) {
  std::string whose = fingerprint(run);
  GameState game = game_state(run);
  Snapshot state;
  state(whose, game, measurers_[run]);
  if (!game.changed_strategies.empty()) state(game.changed_strategies);
  return {step_, state.take()};
}

void Bundle::restore(std::size_t run, const RunState& from) {
  Snapshot state(from.bytes);
  std::string whose;
  state(whose);
  if (whose != fingerprint(run)) throw InputError("the checkpoint belongs to another run");
  GameState& game = runs_[run].saved.emplace();
  state(game, measurers_[run]);
  if (!state.at_end()) state(game.changed_strategies);
  if (game.step != from.step) throw InputError("the checkpoint is not at the step that it names");
  if (!engine_ignores_own_game()) return;
  for (std::int64_t& score : game.scores) score = static_cast<std::int64_t>(std::bit_cast<double>(score));
  make_canonical(game, engine_model_, schedule_);
}

RunResult Bundle::take_result(std::size_t run) {
  RunResult result;
  result.measured.row = measurers_[run].observers.row(engine_->totals(run));
  if (measurers_[run].recorder) result.recording = measurers_[run].recorder->take();
  result.recording.series = measurers_[run].series.take();
  if (measurers_[run].sampler) result.samples = measurers_[run].sampler->take();
  return result;
}

}  // namespace mg
