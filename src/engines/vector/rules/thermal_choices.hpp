// Lets the thermal agents of an own game depart from their best strategies, exactly as in the plain engine.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "engines/game_state.hpp"
#include "engines/plain/random_choice.hpp"

namespace mg {

class ThermalChoices {
 public:
  ThermalChoices(const Model& model, std::uint64_t seed) : model_(model), draws_(model, seed) {
    for (int word = 0; word < words_of(model); ++word) thermal_.push_back(thermal_agents(model, word));
  }

  /// `scores` is [slot][agent], and `candidates` is [word of agents][slot].
  void revise(GameState& state, const double* scores, std::size_t stride, std::uint64_t* candidates) {
    if (may_play_worst_) {
      draws_.redraw(state.step, state.choice_draws);
    } else {
      plain::draw_uniforms(uniforms_, state.choice_draws);
    }
    const std::size_t slots = held_.size();
    for (std::size_t word = 0; word < thermal_.size(); ++word, candidates += slots) {
      // The chance of playing the worst is highest at a gap of 0, which rules out many agents at once.
      const std::uint64_t possible =
          may_play_worst_ ? draws_.top_bits_at_most(word, highest_top_) : UINT64_MAX;
      for_each_bit(thermal_[word] & possible, word * word_agents, [&](std::size_t agent) {
        for (std::size_t slot = 0; slot < slots; ++slot) held_[slot] = scores[slot * stride + agent];
        revise_agent(agent, candidates);
      });
    }
  }

 private:
  void revise_agent(std::size_t agent, std::uint64_t* candidates) const {
    const std::size_t bit = agent % word_agents;
    const auto list = [&](auto is_listed) {
      for (std::size_t slot = 0; slot < held_.size(); ++slot)
        candidates[slot] = (candidates[slot] & ~(std::uint64_t{1} << bit)) | std::uint64_t{is_listed(slot)}
                                                                                 << bit;
    };
    if (may_play_worst_) {
      double worst = held_[0], best = held_[0];
      for (const double score : held_) {
        worst = std::min(worst, score);
        best = std::max(best, score);
      }
      const bool plays_worst = draws_[static_cast<int>(agent)] < rule_.chance(best - worst);
      const double wanted = plays_worst ? worst : best;
      list([&](std::size_t slot) { return held_[slot] == wanted; });
    } else {
      const std::size_t drawn = plain::boltzmann_choice<double>(held_, halvings_, uniforms_[agent]);
      list([&](std::size_t slot) { return slot == drawn; });
    }
  }

  const Model& model_;
  const bool may_play_worst_ = ThermalRule::applies_to(model_);
  const ThermalRule rule_{model_};
  const std::uint32_t highest_top_ = rule_.top_of_chance(0);
  const float halvings_ = boltzmann::halvings_per_unit(model_);
  plain::ThermalDraws draws_;
  std::vector<std::uint64_t> thermal_;  // by word
  std::vector<std::uint32_t> uniforms_ =
      std::vector<std::uint32_t>(may_play_worst_ ? 0 : words_of(model_) * word_agents);
  std::vector<double> held_ = std::vector<double>(model_.strategies);  // the scores of one agent
};

}  // namespace mg
