// Finds the loops that rule_of() compiled for a rule, and supplies slower ones for a rule from any other
// factory.
#include "mg/detail/compiled_rule.hpp"

#include "model/own_game.hpp"

namespace mg {
namespace {

/// Holds a rule of unknown type, so each hook is a virtual call.
struct RulePointer {
  std::unique_ptr<Rule> rule;

  Rule& get() const { return *rule; }
  void shortlist(int agent, std::span<const double> scores, std::vector<int>& slots) const {
    rule->shortlist(agent, scores, slots);
  }
  int action(int agent, std::uint32_t history, int usual) const {
    return rule->action(agent, history, usual);
  }
  double rescore_held(const HeldStrategy& held, Step step, double score, double payoff) const {
    return rule->rescore_held(held, step, score, payoff);
  }
};

}  // namespace

detail::Overrides DeclaredGame::overrides() const {
  if (!rule) return detail::overrides_of<Rule>;
  const auto* typed = rule.target<detail::TypedRuleFactory>();
  return typed ? typed->overrides : detail::Overrides{};
}

std::unique_ptr<detail::CompiledRule> DeclaredGame::make_compiled_rule(const Model& model,
                                                                       Generator& draws) const {
  const auto* typed = rule.target<detail::TypedRuleFactory>();
  if (typed && typed->make_compiled) return typed->make_compiled(model, draws);
  return std::make_unique<detail::RuleLoops<RulePointer, detail::Overrides{}>>(
      [&] { return make_rule(model, draws); });
}

}  // namespace mg
