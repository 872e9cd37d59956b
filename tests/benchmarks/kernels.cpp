// The parts of a run, each alone. Every benchmark reports the time of one step.
#include <benchmark/benchmark.h>

#include "analysis/reduce/crowds.hpp"
#include "measure/occupancy/occupancy_counter.hpp"
#include "mg/play.hpp"
#include "model/disorder.hpp"
#include "store/format/run_block.hpp"

namespace mg {
namespace {

constexpr Schedule recorded_schedule{1000, 1000, 1000};

Model model_with(std::int64_t agents, std::int64_t memory, std::int64_t strategies) {
  Model model;
  model.agents = static_cast<int>(agents);
  model.memory = static_cast<int>(memory);
  model.strategies = static_cast<int>(strategies);
  return model;
}

template <class Body>
void time_steps(benchmark::State& state, std::int64_t steps, Body body) {
  while (state.KeepRunning()) body();
  using Counter = benchmark::Counter;
  state.counters["step"] =
      Counter(static_cast<double>(steps), Counter::kIsIterationInvariantRate | Counter::kInvert);
}

void play(benchmark::State& state, void (*vary)(Model&)) {
  Model model = model_with(state.range(0), state.range(1), state.range(2));
  vary(model);
  std::vector<RunRequest> requests(32);
  for (int run = 0; run < 32; ++run) requests[run].seed = run_seed(1, model, run);
  time_steps(state, 32 * Schedule{}.total_steps(),
             [&] { benchmark::DoNotOptimize(play_runs(model, {}, requests)); });
}
BENCHMARK_CAPTURE(play, basic, [](Model&) {})
    ->ArgNames({"N", "m", "s"})
    ->ArgsProduct({{101, 1001, 10001}, {2, 10}, {2}})
    ->ArgsProduct({{101}, {6}, {2, 3, 4, 8}});
BENCHMARK_CAPTURE(play, theta, [](Model& model) { model.theta = 0.2; })->ArgsProduct({{101}, {6}, {2, 4}});
BENCHMARK_CAPTURE(play, temperature, [](Model& model) {
  model.temperature = 5;
})->ArgsProduct({{101}, {6}, {2, 4}});
BENCHMARK_CAPTURE(play, horizon, [](Model& model) {
  model.horizon = 100;
})->ArgsProduct({{101}, {6}, {2, 4}});
BENCHMARK_CAPTURE(play, linear, [](Model& model) {
  model.payoff = Payoff::linear;
})->ArgsProduct({{101}, {6}, {2, 4}});
BENCHMARK_CAPTURE(play, evolutionary, [](Model& model) {
  model.game = Game::evolutionary;
})->Args({101, 6, 0});

void rank_strategies(benchmark::State& state) {
  const Model model = model_with(101, state.range(0), 2);
  const Disorder disorder(model, 1);
  const OccupancyTables run(model, disorder.strategies(), 1);
  const auto counter = make_occupancy_counter(model, "auto");
  Generator draws = open_stream(1, Stream::history);
  std::vector<ScoreUpdate> updates(1000);
  for (int step = 0; ScoreUpdate & update : updates)
    update = {step++, static_cast<std::uint32_t>(draws.bits(model.memory)), draws.bits(1) == 0 ? 1 : -1};
  const std::vector<std::uint64_t> nobody(updates.size() * 2 * 2);
  time_steps(state, 1000, [&] {
    std::vector<std::int64_t> scores(model.histories());
    Recording rows;
    OccupancyRows(rows).reserve(model, 1000);
    counter->count_block(run, scores, updates, {.choices = nobody.data(), .choice_words = 2}, 1000,
                         OccupancyRows(rows));
  });
}
BENCHMARK(rank_strategies)->ArgName("m")->DenseRange(2, 10, 4);

void record(benchmark::State& state) {
  const Model model = model_with(101, state.range(0), 2);
  time_steps(state, 1000, [&] { benchmark::DoNotOptimize(play_run(model, recorded_schedule, {1, true})); });
}
BENCHMARK(record)->ArgName("m")->DenseRange(2, 10, 4);

void compress(benchmark::State& state) {
  const Model model = model_with(101, state.range(0), 2);
  const RunResult result = play_run(model, recorded_schedule, {1, true});
  time_steps(state, 1000, [&] { RunBlock{}.append(model, recorded_schedule, result); });
}
BENCHMARK(compress)->ArgName("m")->DenseRange(2, 10, 4);

void reduce(benchmark::State& state) {
  const Model model = model_with(101, state.range(0), 2);
  const Recording recording = play_run(model, recorded_schedule, {1, true}).recording;
  CrowdReducer reducer(model, 1);
  time_steps(state, 1000, [&] { reducer.add(recording.occupancy, recording.occupancy_rank); });
}
BENCHMARK(reduce)->ArgName("m")->DenseRange(2, 10, 4);

}  // namespace
}  // namespace mg
