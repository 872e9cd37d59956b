#include "measure/net_crowds.hpp"

#include <algorithm>
#include <functional>

#include "analysis/reduce/crowds.hpp"
#include "mg/own_game.hpp"
#include "unit/support.hpp"

namespace mg::test {
namespace {

struct Choice {
  int holder, slot;
};
using ChoicesByStep = std::vector<std::vector<Choice>>;

/// Lists the strategies in play at each measured step, through the public interface for observers.
class ChoiceLog final : public Observer {
 public:
  ChoiceLog(int agents, ChoicesByStep& log) : agents_(agents), log_(log) {}

  void observe(const Block& block) override {
    for (int step = 0; step < block.size; ++step) {
      std::vector<Choice>& choices = log_.emplace_back();
      for (int agent = 0; agent < agents_; ++agent) {
        if (const int slot = block.slot_played(step, agent); slot >= 0)
          choices.push_back({block.holder_played(step, agent), slot});
      }
    }
  }
  void snapshot(Snapshot& /*state*/) override {}
  void report(const Totals& /*totals*/, std::span<double> /*values*/) const override {}

 private:
  int agents_;
  ChoicesByStep& log_;
};

constexpr int steps = 40;
constexpr std::uint64_t seed = 5;

/// Plays the model with every step sampled, and logs the choices.
Samples play_and_log(Model model, ChoicesByStep& log) {
  OwnGame game;
  game.name = "logged";
  game.k_ranks = true;
  game.observables = {{[](const Model&) {
                         return std::vector<RunColumn>{{"unused", "nothing"}};
                       },
                       [&log](const Model& played, const Schedule&) {
                         return std::make_unique<ChoiceLog>(played.agents, log);
                       },
                       Watch::choices}};
  model.own_game = model_of(game).own_game;
  return play_run(model, {.transient = 30, .steps = steps, .record_steps = 1, .samples = steps}, {seed})
      .samples;
}

std::vector<std::int64_t> attendance_by_history(const Model& model, std::span<const Choice> choices) {
  const Disorder disorder(model, seed);
  std::vector<std::int64_t> attendance(model.histories());
  for (std::uint32_t history = 0; history < attendance.size(); ++history) {
    for (const auto& [holder, slot] : choices) attendance[history] += disorder.answer(holder, slot, history);
  }
  return attendance;
}

template <class Values>
double sum_of_squares(const Values& values) {
  double sum = 0;
  for (const auto value : values) sum += static_cast<double>(value) * static_cast<double>(value);
  return sum;
}

Model in_full_space(Model model) {
  model.space = Space::fss;
  return model;
}

TEST(NetCrowds, AreTheDifferencesOfPartnersInTheReducedSpace) {
  // These have dense and sparse occupancies, and crowds both smaller and larger than 64.
  for (const Model& model : {basic(1001, 2, 2), basic(101, 5, 3), basic(30, 8, 2)}) {
    ChoicesByStep log;
    const Samples samples = play_and_log(model, log);
    ASSERT_EQ(log.size(), std::size_t{steps});
    const Disorder disorder(model, seed);
    const std::int64_t pairs = model.histories();
    std::vector<double> profile(pairs);
    double mean_square_attendance = 0;
    for (const std::vector<Choice>& choices : log) {
      std::vector<double> differences(pairs), net_crowds(pairs);
      for (const auto& [holder, slot] : choices) {
        const std::int32_t strategy = disorder.strategies()[holder * model.strategies + slot];
        differences[strategy % pairs] += strategy < pairs ? 1 : -1;
      }
      const std::vector<std::int64_t> attendance = attendance_by_history(model, choices);
      net_crowds_from_attendance(attendance, net_crowds);
      ASSERT_EQ(net_crowds, differences);
      mean_square_attendance += sum_of_squares(attendance) / static_cast<double>(pairs * steps);
      for (double& size : net_crowds) size = std::abs(size);
      std::ranges::sort(net_crowds, std::greater());
      for (std::int64_t i = 0; i < pairs; ++i) profile[i] += net_crowds[i] / steps;
    }

    CrowdReducer reducer(model, 0);
    reducer.add(samples.occupancy, samples.occupancy_rank);
    NetCrowdAverages reduced = reducer.finish_run().net_crowds;
    EXPECT_NEAR(reduced.variance, mean_square_attendance / 4, 1e-9);
    reduced.profile.resize(pairs);
    for (std::int64_t i = 0; i < pairs; ++i) EXPECT_NEAR(reduced.profile[i], profile[i], 1e-9) << i;
  }
}

TEST(NetCrowds, AreTheProjectionOfTheStrategiesInPlayInTheFullSpace) {
  std::vector<Model> models = {basic(101, 1, 2), basic(130, 6, 3), basic(70, 3, 2), basic(70, 4, 2)};
  models[2].threshold = 1;
  models[3].link_probability = 0.1;
  for (Model& model : models) {
    model = in_full_space(model);
    ChoicesByStep log;
    const Samples samples = play_and_log(model, log);
    const auto pairs = static_cast<std::size_t>(model.histories());
    ASSERT_EQ(samples.net_crowds.size(), steps * pairs);
    for (int step = 0; step < steps; ++step) {
      const std::vector<std::int64_t> attendance = attendance_by_history(model, log.at(step));
      const auto net_crowds = std::span(samples.net_crowds).subspan(step * pairs, pairs);
      for (std::uint32_t pair = 0; pair < pairs; ++pair) {
        std::int64_t sum = 0;
        for (std::uint32_t history = 0; history < pairs; ++history)
          sum += std::popcount(pair & history) % 2 == 0 ? attendance[history] : -attendance[history];
        ASSERT_EQ(net_crowds[pair], static_cast<double>(sum) / static_cast<double>(pairs));
      }
      EXPECT_EQ(sum_of_squares(net_crowds), sum_of_squares(attendance) / static_cast<double>(pairs));
    }
  }
}

TEST(NetCrowds, GiveBackTheAttendanceOnEveryEngine) {
  std::vector<Model> models(11, in_full_space(basic(101, 3, 2)));
  models[1] = in_full_space(basic(700, 7, 5));
  models[2].theta = 0.2;
  models[3].temperature = 2;
  models[4].payoff = Payoff::dollar;
  models[5].threshold = 0;
  models[5].producers = 20;
  models[6].link_probability = 0.1;
  models[7].link_probability = 0.1;
  models[7].sharing = Sharing::advice;
  models[8].majority_fraction = 0.3;
  models[9].horizon = 9;
  models[10].payoff = Payoff::linear;
  models[10].impact = 0.5;
  const Schedule schedule{.transient = 50, .steps = 300, .record_steps = 1, .samples = 7};
  for (const Model& model : models) {
    SCOPED_TRACE(&model - models.data());
    const std::vector<RunResult> runs = play_many(model, schedule, 3);
    const std::vector<RunResult> plain = play_many(model, schedule, 3, false, "plain");
    for (std::size_t run = 0; run < runs.size(); ++run) {
      EXPECT_TRUE(are_identical(runs[run], plain[run]));
      const Samples& samples = runs[run].samples;
      for (std::int64_t sample = 0; sample < schedule.samples; ++sample) {
        double attendance = 0;
        for (std::int32_t pair = 0; pair < model.histories(); ++pair) {
          attendance += samples.net_crowds.at(sample * model.histories() + pair) *
                        rss_answer(pair, model.memory, samples.history[sample]);
        }
        EXPECT_EQ(attendance, samples.attendance[sample]);
      }
    }
  }
}

TEST(NetCrowds, SurviveACheckpointAndAreNaNBeforeOneThatLacksThem) {
  const Model model = in_full_space(basic(101, 3, 2));
  const Schedule schedule{.transient = 0, .steps = 4000, .record_steps = 1, .samples = 4};
  RunState state;
  PlayOptions options;
  options.should_save = [] { return true; };
  options.save = [&](std::size_t, RunState saved) {
    if (saved.step >= 1000 && state.step == 0) state = std::move(saved);
  };
  const Samples whole = play_run(model, schedule, {seed}, options).samples;
  ASSERT_TRUE(state.step >= 1000 && state.step < 3000);
  EXPECT_EQ(play_run(model, schedule, {seed, false, &state}).samples, whole);

  // Earlier releases wrote the same checkpoint without its last vector.
  state.bytes.resize(state.bytes.size() - sizeof(std::uint64_t) - whole.net_crowds.size() * sizeof(double));
  const Samples resumed = play_run(model, schedule, {seed, false, &state}).samples;
  EXPECT_EQ(resumed.attendance, whole.attendance);
  EXPECT_TRUE(std::isnan(resumed.net_crowds.front()));
  EXPECT_EQ(resumed.net_crowds.back(), whole.net_crowds.back());
}

}  // namespace
}  // namespace mg::test
