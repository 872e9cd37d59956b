#include "analysis/reduce/example_run.hpp"

#include <cmath>
#include <stdexcept>

#include "measure/occupancy/pair_scores.hpp"
#include "model/network.hpp"
#include "model/payoff.hpp"

namespace mg {
namespace {

constexpr std::int64_t most_steps = 1000, most_values = 1 << 16, most_ranks = 256, most_traced_ranks = 64;
constexpr int most_drawn_agents = 500;

std::vector<std::int32_t> omega_tensor(const Model& model, const std::vector<std::int32_t>& strategies) {
  const double entries = std::pow(2.0 * static_cast<double>(model.histories()), model.strategies);
  if (entries > most_values) return {};
  std::vector<std::int32_t> tensor(static_cast<std::size_t>(entries));
  for (std::size_t agent = 0; agent < strategies.size(); agent += model.strategies) {
    std::size_t index = 0;
    for (int slot = 0; slot < model.strategies; ++slot)
      index = index * 2 * model.histories() + strategies[agent + slot];
    ++tensor.at(index);
  }
  return tensor;
}

void replay_scores(const Model& model, const Unpacker& unpacker, const PackedRecording& recording,
                   Example& example) {
  const std::int64_t steps = std::min(std::ssize(example.attendance), most_values / (8 * model.histories()));
  const auto first = [&](std::string_view name) {
    return unpacker.read_first<std::int32_t>(recording, name, steps);
  };
  const auto history = first("history"), winner = first("winner"), expired_history = first("expired_history");
  const auto expired_payoff = unpacker.read_first<double>(recording, "expired_payoff", steps);
  const auto paid_history = first("paid_history");
  const auto paid_payoff = unpacker.read_first<double>(recording, "paid_payoff", steps);
  auto scores = unpacker.read_first<double>(recording, "start_scores", model.histories());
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

Example example_of(const Model& model, const Unpacker& unpacker, const PackedRecording& recording,
                   std::int64_t run) {
  Example example;
  example.run = run;
  example.attendance = unpacker.read_first<std::int32_t>(recording, "attendance", most_steps);
  if (model.is_on_network() && model.agents <= most_drawn_agents && most_links(model) <= most_values) {
    example.followed = unpacker.read_first<std::int32_t>(recording, "followed", model.agents);
    example.links = unpacker.read_first<std::int32_t>(recording, "links", 2 * most_values);
    std::erase(example.links, -1);
  }
  if (!model.records_k_ranks() || 2 * model.histories() > most_ranks) return example;

  const std::int64_t ranks = 2 * model.histories(), held = std::int64_t{model.agents} * model.strategies;
  if (held <= 16 * most_values) {
    example.strategies = unpacker.read_first<std::int32_t>(recording, "strategies", held);
    example.omega = omega_tensor(model, example.strategies);
  }
  example.occupancy = unpacker.read_first<std::int32_t>(recording, "occupancy",
                                                        ranks * std::min(most_steps, most_values / ranks));
  // Only its own program knows how an own game scores.
  if (ranks <= most_traced_ranks && !model.own_game) replay_scores(model, unpacker, recording, example);
  return example;
}

}  // namespace mg
