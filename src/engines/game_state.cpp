#include "engines/game_state.hpp"

#include <algorithm>
#include <bit>

#include "model/rules/history.hpp"
#include "model/rules/thermal.hpp"

namespace mg {
namespace {

std::vector<BulkGenerator> first_choice_draws(const Model& model, std::uint64_t seed) {
  const bool by_word = ThermalRule::applies_to(model);
  if (!model.is_thermal() && model.game != Game::evolutionary) return {};
  std::vector<BulkGenerator> draws(by_word ? words_of(model) : uniform_generators);
  for (std::size_t index = 0; index < draws.size(); ++index)
    draws[index] = open_bulk_stream(seed, by_word ? Stream::thermal : Stream::uniform, index);
  return draws;
}

}  // namespace

GameState::Shared first_shared_state(const Model& model, std::uint64_t seed) {
  GameState::Shared shared{0, open_stream(seed, Stream::history), open_stream(seed, Stream::deadlock)};
  shared.history = HistoryRule(model).first(shared.history_draws);
  return shared;
}

GameState first_state(const Model& model, std::uint64_t seed, const Disorder& disorder) {
  GameState state;
  state.shared = first_shared_state(model, seed);
  state.choice_draws = first_choice_draws(model, seed);
  state.scores.resize(static_cast<std::size_t>(model.agents) * std::max(model.strategies, 1));
  if (model.game == Game::evolutionary) {
    Mutator mutator(model, open_stream(seed, Stream::mutation));
    state.p.resize(model.agents);
    for (std::int32_t& p : state.p) p = mutator.first();
    state.mutation_draws = mutator.draws();
    return state;
  }
  for (int word = 0; word < words_of(model); ++word)
    state.tie_coins.push_back(open_stream(seed, Stream::ties, word));
  for (int index = 0; model.is_on_network() && index < uniform_generators; ++index)
    state.neighbourhood_draws.push_back(open_bulk_stream(seed, Stream::neighbourhood_ties, index));
  if (model.is_on_network() && model.sharing == Sharing::advice)
    state.correct_predictions.resize(model.agents);
  const std::int64_t bias = bias_in_units(model);
  for (std::size_t held = 0; bias != 0 && held < state.scores.size(); ++held) {
    const std::int64_t score = bias * disorder.bias_sign(static_cast<int>(held / model.strategies),
                                                         static_cast<int>(held % model.strategies));
    state.scores[held] = model.own_game ? std::bit_cast<std::int64_t>(static_cast<double>(score)) : score;
  }
  return state;
}

bool only_gaps_matter(const Model& model) {
  return model
      .uses_only<&Model::space, &Model::history, &Model::payoff, &Model::theta, &Model::temperature,
                 &Model::thermal_fraction, &Model::alloy_memory, &Model::alloy_agents, &Model::horizon,
                 &Model::initial_bias, &Model::disorder_seed, &Model::omega, &Model::resource,
                 &Model::producers, &Model::impact, &Model::majority_fraction, &Model::history_count>();
}

void make_canonical(GameState& state, const Model& model, const Schedule& schedule) {
  if (model.payoff != Payoff::dollar) state.previous_history = 0;
  if (state.step <= schedule.transient) state.measured = {};
  if (model.is_on_network()) state.measured.only_best_slots.clear();
  if (!only_gaps_matter(model)) return;
  for (std::size_t first = 0; first < state.scores.size(); first += model.strategies) {
    const auto scores = std::span(state.scores).subspan(first, model.strategies);
    const std::int64_t best = std::ranges::max(scores);
    for (std::int64_t& score : scores) score -= best;
  }
}

}  // namespace mg
