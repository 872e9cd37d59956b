#include "engines/engine_agents.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "mg/error.hpp"
#include "model/own_game.hpp"
#include "model/rules/decimals.hpp"
#include "model/rules/payoff.hpp"

namespace mg {

EngineAgents::EngineAgents(const Model& model, HeldStrategies& held, Generator& draws)
    : model_(model), held_(held), draws_(draws) {
  size_ = model.agents;
  strategies_ = model.strategies;
  read_only_ = model.has_k_ranks();
  unit_ = static_cast<double>(score_unit(model));
}

void EngineAgents::attach(AgentArrays arrays) {
  scores_ = arrays.scores;
  agent_stride_ = arrays.agent_stride;
  slot_stride_ = arrays.slot_stride;
  actions_ = arrays.actions;
  slot_played_ = std::move(arrays.slot_played);
}

int EngineAgents::answer(int agent, int slot, std::uint32_t history) const {
  check(agent, slot);
  if (history >= model_.shared_histories())
    refuse(
        fmt::format("there is no history {}; they run from 0 to {}", history, model_.shared_histories() - 1));
  return held_.answer(agent, slot, history);
}

Agents::Strategy EngineAgents::strategy(int agent, int slot) const {
  check(agent, slot);
  return {held_.number(agent, slot), memory_of(model_, agent)};
}

void EngineAgents::set_strategy(int agent, int slot, Strategy strategy) {
  check(agent, slot);
  require_writable();
  if (strategy.memory != memory_of(model_, agent)) {
    refuse(fmt::format("agent {} has a memory of {}, and cannot hold a strategy with a memory of {}", agent,
                       memory_of(model_, agent), strategy.memory));
  }
  if (!held_.can_hold(agent, strategy.number))
    refuse(fmt::format("there is no strategy {} at m = {}", strategy.number, strategy.memory));
  held_.replace(agent, slot, strategy.number);
}

void EngineAgents::redraw_strategy(int agent, int slot) {
  check(agent, slot);
  require_writable();
  held_.replace(agent, slot, held_.draw(agent, draws_));
}

// Rounding keeps a copied score tied with its original, although both went through points.
double EngineAgents::to_units(double points) const {
  require_writable();
  const double units = points * unit_;
  if (!std::isfinite(units))
    refuse(fmt::format("set_score() was given {}, and needs a finite score", points));
  return snap_to_integer(units);
}

void EngineAgents::refuse_index(int agent, int slot) const {
  if (agent < 0 || agent >= size_)
    refuse(fmt::format("there is no agent {}; they are numbered from 0 to {}", agent, size_ - 1));
  refuse(fmt::format("there is no slot {}; they are numbered from 0 to {}", slot, strategies_ - 1));
}

void EngineAgents::require_writable() const {
  if (read_only_) refuse("a game that changes scores or strategies has no K-ranks; set k_ranks to false");
}

void EngineAgents::refuse(std::string_view reason) const {
  throw InputError(fmt::format("the rule of {}: {}", model_.own_game->name, reason));
}

}  // namespace mg
