// Which agents belong to which group (alloy, producer, thermal), and the threshold below which they sit out.
// thermal.hpp and boltzmann.hpp define how thermal agents choose.
#pragma once

#include <cstdint>

#include "mg/model.hpp"
#include "model/words.hpp"

namespace mg {

/// The last N2 agents form an alloy's second group.
inline bool in_alloy(const Model& model, int agent) { return agent >= model.agents - model.alloy_agents; }
inline int memory_of(const Model& model, int agent) {
  return in_alloy(model, agent) ? *model.alloy_memory : model.memory;
}

/// The first Np agents always play their first strategy.
inline bool is_producer(const Model& model, int agent) { return agent < model.producers; }

/// round(fN), with halves rounded up.
int agents_in_share(const Model& model, double fraction);

/// The thermal agents are spread evenly, so that both groups of an alloy get their share.
bool is_thermal_agent(const Model& model, int agent);
/// The same for a word of agents, with one bit for each.
std::uint64_t thermal_agents(const Model& model, std::size_t word);

/// An agent plays if its best score is above this, plus cost_in_units() for each step so far.
std::int64_t threshold_in_units(const Model& model);

}  // namespace mg
