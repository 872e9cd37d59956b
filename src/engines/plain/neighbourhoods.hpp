// What a network adds to the plain engine: whose strategies an agent can see, and whose advice it takes.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "engines/engine.hpp"
#include "engines/plain/random_choice.hpp"
#include "model/held_strategies.hpp"
#include "model/network.hpp"

namespace mg::plain {

/// A strategy is named as holder × s + slot, and `nothing` is what an agent who sits out acts on.
inline constexpr std::int32_t nothing = -1;

template <class Score>
class Neighbourhoods {
 public:
  Neighbourhoods(const Model& model, const RunSetup& run, const HeldStrategies& held)
      : model_(model), omega_(held), network_(model.agents, run.disorder.links()), draws_(model, run.seed) {}

  /// The scores that the agent chooses among: s for each member of its neighbourhood, or with advice its own.
  std::span<const Score> scores_in_reach(int agent, std::span<const Score> all) {
    const std::size_t members = advises_ ? 1 : network_.neighbourhood(agent).size();
    in_reach_.resize(members * model_.strategies);
    for (std::size_t index = 0; index < in_reach_.size(); ++index) in_reach_[index] = all[held(agent, index)];
    return in_reach_;
  }

  /// Draws the strategy that each agent acts on from its shortlist, which indexes its scores_in_reach().
  void choose(std::span<const Candidates> shortlists, GameState& state, std::span<std::int32_t> acted_on) {
    draw_uniforms(uniforms_, state.neighbourhood_draws);
    for (int agent = 0; agent < model_.agents; ++agent) {
      tied_.clear();
      for (const int index : shortlists[agent]) tied_.push_back(held(agent, index));
      picks_[agent] = acted_on[agent] = draw_among_tied(agent, state, NeighbourhoodDraws::strategies);
    }
    for (int agent = 0; advises_ && agent < model_.agents; ++agent) {
      if (picks_[agent] == nothing || is_producer(model_, agent)) continue;
      list_picks_of_best_predictors(agent, state.correct_predictions);
      acted_on[agent] = draw_among_tied(agent, state, NeighbourhoodDraws::predictors);
    }
  }

  /// An agent's own pick is its prediction, whatever it went on to play.
  void credit_predictions(Step step, GameState& state) const {
    for (int agent = 0; advises_ && agent < model_.agents; ++agent)
      state.correct_predictions[agent] +=
          picks_[agent] != nothing && answer_of(picks_[agent], step.history()) == step.winner();
  }

 private:
  std::int32_t held(int agent, std::size_t index) const {
    const int slots = model_.strategies;
    return network_.neighbourhood(agent)[index / slots] * slots + static_cast<int>(index % slots);
  }

  int answer_of(std::int32_t strategy, std::uint32_t history) const {
    return omega_.answer(strategy / model_.strategies, strategy % model_.strategies, history);
  }

  /// A member who sits out gives no advice.
  void list_picks_of_best_predictors(int agent, std::span<const std::int64_t> correct_predictions) {
    tied_.clear();
    std::int64_t most = 0;
    for (const std::int32_t member : network_.neighbourhood(agent)) {
      if (picks_[member] == nothing || correct_predictions[member] < most) continue;
      if (correct_predictions[member] > most) tied_.clear();
      most = correct_predictions[member];
      tied_.push_back(picks_[member]);
    }
  }

  std::int32_t draw_among_tied(int agent, const GameState& state, NeighbourhoodDraws::Round round) {
    if (tied_.size() < 2) return tied_.empty() ? nothing : tied_[0];
    std::stable_partition(tied_.begin(), tied_.end(), [&](std::int32_t strategy) {
      return answer_of(strategy, state.shared.history) > 0;
    });
    const auto* bytes = reinterpret_cast<const std::uint8_t*>(uniforms_.data());
    return tied_[draws_.draw(tied_.size(), bytes, state.step, round, network_.node_of(agent))];
  }

  const Model& model_;
  const HeldStrategies& omega_;
  const bool advises_ = model_.sharing == Sharing::advice;
  const Network network_;
  const NeighbourhoodDraws draws_;

  // The step.
  std::vector<std::uint32_t> uniforms_ = std::vector<std::uint32_t>(draws_.bytes_per_step() / 4);
  std::vector<std::int32_t> picks_ = std::vector<std::int32_t>(model_.agents), tied_;
  std::vector<Score> in_reach_;
};

}  // namespace mg::plain
