// The mg::Agents that an engine hands to an own rule: a view of the engine's arrays.
#pragma once

#include <cstddef>
#include <functional>
#include <string_view>

#include "mg/agents.hpp"
#include "model/held_strategies.hpp"

namespace mg {

/// Where an engine keeps its agents.
struct AgentArrays {
  double* scores;  ///< in units
  std::ptrdiff_t agent_stride, slot_stride;
  const int* actions;
  /// Asked only about agents who did not sit out.
  std::function<int(int agent)> slot_played;
};

class EngineAgents final : public Agents {
 public:
  EngineAgents(const Model& model, HeldStrategies& held, Generator& draws);

  void attach(AgentArrays arrays);
  void set_time(std::int64_t steps_played, std::uint32_t history) {
    steps_played_ = steps_played;
    history_ = history;
    scores_changed_ = false;
  }
  /// Whether a score was set since set_time().
  bool scores_changed() const { return scores_changed_; }

  int slot_played(int agent) const override { return action(agent) == 0 ? -1 : slot_played_(agent); }
  int answer(int agent, int slot, std::uint32_t history) const override;
  Strategy strategy(int agent, int slot) const override;
  void set_strategy(int agent, int slot, Strategy strategy) override;
  void redraw_strategy(int agent, int slot) override;

 private:
  double to_units(double points) const override;
  [[noreturn]] void refuse_index(int agent, int slot) const override;
  void require_writable() const;
  [[noreturn]] void refuse(std::string_view reason) const;

  const Model& model_;
  HeldStrategies& held_;
  Generator& draws_;
  std::function<int(int)> slot_played_;
};

}  // namespace mg
