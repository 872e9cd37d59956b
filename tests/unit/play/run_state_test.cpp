// Runs that are saved on one engine and go on with another.
#include <map>

#include "engines/catalog.hpp"
#include "model/parameters.hpp"
#include "play/bundle.hpp"
#include "play/footprint.hpp"
#include "unit/shapes.hpp"

namespace mg::test {
namespace {

std::vector<std::string> all_engines() {
  std::vector<std::string> names = available_simd();
  names.emplace_back("plain");
  return names;
}

/// Unfinished runs, which can continue with any engine and in bundles of any size.
class Relay {
 public:
  Relay(const Model& model, const Schedule& schedule, int runs, bool recorded)
      : model_(model), schedule_(schedule), layout_(model), states_(runs), games_(runs) {
    for (int run = 0; run < runs; ++run)
      requests_.push_back({run_seed(1, model, run), recorded, &states_[run]});
  }

  void play_to(std::int64_t step, const std::string& simd, std::size_t most_runs) {
    most_runs = std::min<std::size_t>(most_runs, runs_per_bundle(model_, schedule_, false, simd));
    for (std::size_t first = 0; first < requests_.size(); first += most_runs) {
      const auto some = std::span(requests_).subspan(first, std::min(most_runs, requests_.size() - first));
      Bundle bundle(model_, schedule_, layout_, some, simd);
      while (bundle.step() < step) bundle.play_block(step);
      for (std::size_t run = 0; run < some.size(); ++run) {
        games_[first + run] = bundle.game_state(run);
        states_[first + run] = bundle.save(run);
      }
    }
  }

  const std::vector<GameState>& games() const { return games_; }
  std::vector<RunResult> finish(const std::string& simd) const {
    return play_runs(model_, schedule_, requests_, {simd, {}});
  }

 private:
  const Model& model_;
  const Schedule& schedule_;
  RowLayout layout_;
  std::vector<RunState> states_;
  std::vector<GameState> games_;
  std::vector<RunRequest> requests_;
};

/// Hands the runs on at three random steps. At each, the state must be the plain engine's.
void expect_relay_keeps_bits(Shapes& shapes, const Model& model, Schedule schedule, int runs) {
  const bool recorded = model.memory <= 12 && shapes.one_in(2);
  if (model.memory <= 12 && schedule.steps % 3 == 0)
    schedule.samples = std::min<std::int64_t>(schedule.steps, 7);
  const std::vector<std::string> engines = all_engines();
  const auto any_engine = [&] { return engines[shapes.between(0, static_cast<int>(engines.size()) - 1)]; };
  const int total = static_cast<int>(schedule.total_steps()),
            transient = static_cast<int>(schedule.transient);
  Relay relay(model, schedule, runs, recorded), plain(model, schedule, runs, false);
  std::string route = cell_key(model);
  for (int leg = 0, step = 0; leg < 3; ++leg) {
    step = step <= transient && shapes.one_in(6) ? transient : shapes.between(step, total);
    const std::string simd = any_engine();
    route += ", " + simd + " to step " + std::to_string(step);
    relay.play_to(step, simd, shapes.between(1, runs));
    plain.play_to(step, "plain", 1);
    ASSERT_TRUE(relay.games() == plain.games()) << route;
  }
  const auto unbroken = play_many(model, schedule, runs, recorded), played = relay.finish(any_engine());
  for (int run = 0; run < runs; ++run) ASSERT_TRUE(are_identical(played.at(run), unbroken[run])) << route;
}

TEST(Checkpoints, CarryEveryVariantFromEngineToEngine) {
  Shapes shapes;
  std::map<EngineKind, int> met;
  for (int trial = 0; trial < 400; ++trial) {
    const int agents = trial % 16 == 0 ? shapes.between(300, 600) : shapes.between(1, 140);
    Model model = shapes.model(agents, shapes.one_in(2) ? 2 : shapes.between(1, 6));
    if (trial % 4 != 0) shapes.add_variants(model);
    ++met[engine_for(model).kind];
    expect_relay_keeps_bits(shapes, model, shapes.schedule(), trial % 10 == 1 ? 11 : shapes.between(1, 2));
  }
  for (const EngineKind kind : {EngineKind::gap, EngineKind::score, EngineKind::boltzmann})
    EXPECT_GT(met[kind], 20);
}

TEST(Checkpoints, CarryEveryGameFromEngineToEngine) {
  Shapes shapes;
  std::map<EngineKind, int> met;
  for (int trial = 0; trial < 200; ++trial) {
    Model model =
        shapes.model(shapes.between(1, trial % 20 == 0 ? 600 : 100), std::max(2, shapes.between(0, 4)));
    if (trial % 7 == 0) model.strategies = 1;
    if (trial % 3 == 0) shapes.add_variants(model);
    trial % 10 == 1 ? shapes.add_network(model) : shapes.add_games(model);
    ++met[engine_for(model).kind];
    expect_relay_keeps_bits(shapes, model, shapes.schedule(), trial % 10 == 2 ? 6 : 1);
  }
  for (const EngineKind kind : {EngineKind::gap, EngineKind::score, EngineKind::network, EngineKind::plain})
    EXPECT_GT(met[kind], 10);
}

TEST(Checkpoints, CarryTheEvolutionaryGame) {
  Shapes shapes;
  for (int trial = 0; trial < 40; ++trial) {
    Model model = evolutionary(trial % 2 == 0 ? 3 : shapes.between(1, 200),
                               shapes.one_in(4) ? 25 : shapes.between(1, 6));
    model.history = shapes.one_in(2) ? History::random : History::real;
    model.ruin = shapes.among({0, -4, -65, -300});
    expect_relay_keeps_bits(shapes, model, {shapes.between(0, 400), model.agents == 3 ? 5000 : 600, 20},
                            shapes.between(1, 4));
  }
}

TEST(Checkpoints, CarryGapsAndScoresThatHaveGrownLarge) {
  Shapes shapes;
  for (int trial = 0; trial < 24; ++trial) {
    Model model = basic(9, 4, 2 + trial % 3);
    if (trial % 4 == 1) model.temperature = 20;
    if (trial % 4 == 2) model.payoff = Payoff::linear;
    if (trial % 4 == 3) model.horizon = 2000;
    expect_relay_keeps_bits(shapes, model, {4000, 4000, 10}, 2);
  }
}

TEST(Checkpoints, CarryWhatIsKeptAsideOfLargeGaps) {
  Shapes shapes;
  for (int trial = 0; trial < 12; ++trial) {
    Model model = basic(7, 4, 2 + trial % 2);
    if (trial % 3 == 0) {
      model.temperature = model.strategies == 2 ? 200 : 2;
    } else {
      model.link_probability = 0.4;
      model.sharing = trial % 3 == 1 ? Sharing::strategies : Sharing::advice;
    }
    expect_relay_keeps_bits(shapes, model, {model.is_thermal() ? 20'000 : 4000, 4000, 10}, 2);
  }
}

// The two scores of an agent can then be as far apart as scores ever get.
TEST(Checkpoints, CarryScoresAtTheirLimits) {
  Shapes shapes;
  for (int horizon = 1; horizon < 40; ++horizon) {
    Model model = basic(3, 1, 3);
    model.horizon = horizon;
    model.theta = 0.9;
    model.initial_bias = horizon % 2 == 0 ? 0 : 30;
    expect_relay_keeps_bits(shapes, model, {100, 100, 10}, 3);
  }
}

TEST(Checkpoints, CarryAHashedTallyOfHistories) {
  Shapes shapes;
  expect_relay_keeps_bits(shapes, basic(21, 25, 2), {10, 3000, 1}, 2);
}

TEST(Checkpoints, PassToThePlainEngineWhereScoresOutgrow32Bits) {
  Shapes shapes;
  Model model = basic(101, 8, 3);
  model.payoff = Payoff::linear;
  model.temperature = 1000;
  model.initial_bias = 1'073'500.001;
  const Schedule schedule{1000, 1000, 10};
  const std::vector<RunSetup> run = {{1, Disorder(model, 1)}};
  const auto engine = factory_for(engine_for(model).kind, "auto")({model, schedule, run});
  while (engine->save(0).step < schedule.total_steps() - block_steps &&
         engine->play(block_steps, false) == block_steps) {
  }
  EXPECT_GT(engine->save(0).step, 0);
  EXPECT_EQ(engine->play(1, false), 0);
  for (int trial = 0; trial < 3; ++trial) expect_relay_keeps_bits(shapes, model, schedule, 1);
}

TEST(Checkpoints, AreSavedAtAStopAndWhenAskedFor) {
  const Model model = basic(51, 3, 2);
  const Schedule schedule{500, 500, 200};
  std::vector<RunRequest> requests(3);
  std::vector<RunState> states(3);
  for (int run = 0; run < 3; ++run) requests[run] = {run_seed(1, model, run), true};
  int asked = 0, saved = 0;
  const auto keep = [&](std::size_t run, RunState state) {
    states.at(run) = std::move(state);
    ++saved;
  };
  EXPECT_TRUE(play_runs(model, schedule, requests,
                        {"auto", [&] { return ++asked == 11; }, keep, [&] { return asked == 4; }})
                  .empty());
  EXPECT_EQ(saved, 6);
  EXPECT_EQ(states[2].step, 500 + 2 * block_steps);

  requests[0].from = &states[0];  // and run 1 starts again
  requests[2].from = &states[2];
  const auto played = play_runs(model, schedule, requests), unbroken = play_many(model, schedule, 3, true);
  for (int run = 0; run < 3; ++run) EXPECT_TRUE(are_identical(played.at(run), unbroken[run]));

  requests[0].from = &states[1];
  EXPECT_TRUE(says(refusal_of([&] { play_runs(model, schedule, requests); }), "another run"));
  EXPECT_TRUE(says(refusal_of([&] { play_run(model, {500, 600, 200}, requests[2]); }), "another run"));
  states[2].bytes.resize(states[2].bytes.size() / 2);
  EXPECT_TRUE(says(refusal_of([&] { play_run(model, schedule, requests[2]); }), "the checkpoint"));
}

TEST(Streams, TheBulkGeneratorTakesBackItsDraws) {
  const BulkGenerator first = open_bulk_stream(1, Stream::uniform, 0);
  BulkGenerator draws = first;
  for (int draw = 0; draw < 100; ++draw) draws.next();
  for (int draw = 0; draw < 100; ++draw) draws.undo();
  EXPECT_EQ(draws, first);
}

}  // namespace
}  // namespace mg::test
