// The part of a run of the evolutionary game that its two engines have in common.
#pragma once

#include "engines/engine.hpp"
#include "engines/shared_history.hpp"

namespace mg {

/// Everything but the agents, which each engine stores in its own way.
struct EvolvingRun {
  SharedHistory shared_history;
  Trend trend;
  Mutator mutator;
  FineBits fine_bits;
  PHistogram histogram;

  EvolvingRun(const EngineSetup& setup, std::size_t run, const GameState& state)
      : shared_history{setup.model, state.shared},
        trend(setup.model, setup.schedule, setup.runs[run].seed, state.trend),
        mutator(setup.model, state.mutation_draws),
        fine_bits(setup.runs[run].seed),
        histogram(state.measured.p_histogram) {}

  AgentTotals totals() const { return {.frozen = std::nullopt, .p_histogram = histogram.fractions()}; }

  void save(GameState& state) const {
    state.shared = shared_history.shared;
    state.trend = trend.seen();
    state.mutation_draws = mutator.draws();
    state.measured.p_histogram = histogram;
  }
};

}  // namespace mg
