#include "analysis/reduce/example_run.hpp"

#include <cmath>
#include <stdexcept>

#include "measure/occupancy/pair_scores.hpp"
#include "model/network.hpp"
#include "model/own_game.hpp"
#include "model/rules/payoff.hpp"

namespace mg {
namespace {

constexpr std::int64_t max_steps = 1000, max_values = 1 << 16, max_ranks = 256, max_ranks_with_scores = 64;
constexpr int max_drawn_agents = 500;

std::vector<std::int32_t> omega_tensor(const Model& model, const std::vector<std::int32_t>& strategies) {
  const double entries = std::pow(2.0 * static_cast<double>(model.histories()), model.strategies);
  if (entries > max_values) return {};
  std::vector<std::int32_t> tensor(static_cast<std::size_t>(entries));
  for (std::size_t agent = 0; agent < strategies.size(); agent += model.strategies) {
    std::size_t index = 0;
    for (int slot = 0; slot < model.strategies; ++slot)
      index = index * 2 * model.histories() + strategies[agent + slot];
    ++tensor.at(index);
  }
  return tensor;
}

void replay_scores(const Model& model, const RecordingReader& reader, const PackedRecording& recording,
                   ExampleRun& example) {
  const std::int64_t steps = std::min(std::ssize(example.attendance), max_values / (8 * model.histories()));
  const auto first = [&](std::string_view name) {
    return reader.read_first<std::int32_t>(recording, name, steps);
  };
  const auto history = first("history"), winner = first("winner"), expired_history = first("expired_history");
  const auto expired_payoff = reader.read_first<double>(recording, "expired_payoff", steps);
  const auto paid_history = first("paid_history");
  const auto paid_payoff = reader.read_first<double>(recording, "paid_payoff", steps);
  auto scores = reader.read_first<double>(recording, "start_scores", model.histories());
  for (std::int64_t step = 0; step < steps; ++step) {
    std::vector<double> row = scores;
    for (const double score : scores) row.push_back(0 - score);
    example.scores.insert(example.scores.end(), row.begin(), row.end());
    std::ranges::sort(row, std::greater());
    example.scores_by_rank.insert(example.scores_by_rank.end(), row.begin(), row.end());

    const Step played = Step::of(history[step], example.attendance[step], winner[step]);
    if (pays_for_another_step(model)) {
      add_payoff<double>(scores, paid_history.at(step), paid_payoff.at(step));
    } else {
      add_payoff<double>(scores, played.history(),
                         static_cast<double>(payoff_in_points(model.payoff, played)));
    }
    if (model.horizon) add_payoff<double>(scores, expired_history[step], -expired_payoff[step]);
  }
}

}  // namespace

ExampleRun read_example_run(const Model& model, const RecordingReader& reader,
                            const PackedRecording& recording, std::int64_t run) {
  ExampleRun example;
  example.run = run;
  for (const RunColumn& series : series_of(model)) {
    const std::int64_t steps = std::max<std::int64_t>(max_values / series.width, 1);
    example.own_series.push_back(reader.read_first<double>(recording, series.name, steps * series.width));
  }
  if (owns_its_step(model)) return example;
  example.attendance = reader.read_first<std::int32_t>(recording, "attendance", max_steps);
  if (model.is_on_network() && model.agents <= max_drawn_agents && most_links(model) <= max_values) {
    example.followed = reader.read_first<std::int32_t>(recording, "followed", model.agents);
    example.links = reader.read_first<std::int32_t>(recording, "links", 2 * max_values);
    std::erase(example.links, -1);
  }
  if (!model.records_k_ranks() || 2 * model.histories() > max_ranks) return example;

  const std::int64_t ranks = 2 * model.histories(), held = std::int64_t{model.agents} * model.strategies;
  if (held <= 16 * max_values) {
    example.strategies = reader.read_first<std::int32_t>(recording, "strategies", held);
    example.omega = omega_tensor(model, example.strategies);
  }
  example.occupancy = reader.read_first<std::int32_t>(recording, "occupancy",
                                                      ranks * std::min(max_steps, max_values / ranks));
  // The scoring rule of a user-defined game is known only to the program that defines it.
  if (ranks <= max_ranks_with_scores && !model.own_game) replay_scores(model, reader, recording, example);
  return example;
}

}  // namespace mg
