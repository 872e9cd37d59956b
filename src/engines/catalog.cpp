#include "engines/catalog.hpp"

#include <algorithm>
#include <array>

#include "engines/plain/engines.hpp"
#include "engines/vector/common/layout.hpp"
#include "engines/vector/dispatch.hpp"
#include "model/network.hpp"
#include "model/own_game.hpp"
#include "model/rules/thermal.hpp"

namespace mg {
namespace {

template <auto... Fields>
bool uses_any_omega_and(const Model& model) {
  return model.uses_only<&Model::space, &Model::history, &Model::disorder_seed, &Model::omega,
                         &Model::alloy_memory, &Model::alloy_agents, &Model::history_count, Fields...>();
}

/// Only gaps between scores matter, and these move by one a step.
bool gap_engine_plays(const Model& model) {
  if (model.producers > 0)
    return model.strategies == 2 && uses_any_omega_and<&Model::resource, &Model::producers>(model);
  return uses_any_omega_and<&Model::resource, &Model::theta, &Model::temperature, &Model::thermal_fraction>(
             model) &&
         (!model.is_thermal() || (model.strategies == 2 && ThermalRule::applies_to(model)));
}

/// The rules that all engines support which keep the scores themselves, and not only their gaps.
template <auto... Fields>
bool has_whole_score_rules_and(const Model& model) {
  return uses_any_omega_and<&Model::theta, &Model::temperature, &Model::thermal_fraction, &Model::payoff,
                            &Model::horizon, &Model::threshold, &Model::initial_bias, Fields...>(model);
}

bool score_engine_plays(const Model& model) {
  if (model.impact > 0 && (model.threshold || model.horizon)) return false;
  return has_whole_score_rules_and<&Model::resource, &Model::producers, &Model::cost, &Model::impact,
                                   &Model::majority_fraction>(model) &&
         model.payoff <= Payoff::dollar && (!model.is_thermal() || ThermalRule::applies_to(model));
}

bool boltzmann_engine_plays(const Model& model) {
  return has_whole_score_rules_and<>(model) && model.payoff <= Payoff::linear && model.is_thermal() &&
         !ThermalRule::applies_to(model) && bias_in_units(model) < max_boltzmann_score;
}

/// With more strategies than this, 16-bit weights would leave too many draws undecided.
bool int16_engine_plays(const Model& model) {
  return model.strategies >= 2 && model.strategies <= 24 && boltzmann_engine_plays(model) &&
         model.uses_only<&Model::space, &Model::history, &Model::disorder_seed, &Model::omega,
                         &Model::history_count, &Model::temperature>();
}

bool network_engine_plays(const Model& model) {
  return model.is_on_network() &&
         model.uses_only<&Model::space, &Model::history, &Model::disorder_seed, &Model::omega,
                         &Model::history_count, &Model::resource, &Model::link_probability, &Model::network,
                         &Model::sharing>();
}

bool evolutionary_engine_plays(const Model& model) {
  return model.game == Game::evolutionary &&
         model.uses_only<&Model::game, &Model::history, &Model::resource, &Model::ruin, &Model::mutation>();
}

bool rule_engine_plays(const Model& model) {
  if (!model.own_game || (model.impact > 0 && model.horizon)) return false;
  if (model.own_game->overrides().shortlist && model.strategies > detail::SlotList::max_size) return false;
  return has_whole_score_rules_and<&Model::own_game, &Model::own_values, &Model::resource, &Model::producers,
                                   &Model::cost, &Model::impact, &Model::majority_fraction>(model);
}

double slots(const Model& model) { return std::max(model.strategies, 2); }
double thermal_ns(const Model& model) { return model.is_thermal() ? 4 * slots(model) : 0; }
/// The table of chances grows with the temperature, until lines take its place.
double table_ns(const Model& model) { return std::min(model.temperature, 75.0) / 12; }

double gap_ns(const Model& model) {
  return (slots(model) == 2 ? 1.5 : 3 * slots(model)) + thermal_ns(model) + table_ns(model);
}
double score_ns(const Model& model) {
  return (slots(model) == 2 ? 3 : 6) * slots(model) + thermal_ns(model) + table_ns(model);
}
double int16_ns(const Model& model) { return 10 * slots(model); }
double boltzmann_ns(const Model& model) { return (slots(model) == 2 ? 23 : 26) * slots(model); }

double mean_degree(const Model& model) { return 2 * mean_links(model) / model.agents; }
double network_ns(const Model& model) {
  const double members = 1 + mean_degree(model);
  if (model.shares_strategies()) return 6 + 2 * members * slots(model);
  return 4 * slots(model) +
         members * std::min(2 + words_of(model), 25);  // the cost of fetching an answer grows with N
}

/// The hooks are taken to be cheap.
double rule_ns(const Model& model) {
  const detail::Overrides hooks = model.own_game->overrides();
  const bool sees_scores = hooks.rescore || hooks.rescore_held || hooks.shortlist || hooks.after_step;
  return (sees_scores ? 15 : 5) * slots(model) + (hooks.action ? 20 : 0) + (hooks.shortlist ? 80 : 0) +
         (hooks.after_step ? 30 : 0) + 50 * thermal_ns(model);
}

double plain_ns(const Model& model) {
  const double agents_in_a_word = static_cast<double>(model.agents) / words_of(model);
  if (model.game == Game::evolutionary) return 10 * agents_in_a_word;
  const double per_slot = 4 + (model.horizon ? 3 : 0) + (model.own_game ? 3 : 0);
  const double neighbourhood = model.is_on_network() ? 20 + 5 * mean_degree(model) * slots(model) : 0;
  return (12 + neighbourhood + per_slot * model.strategies + 2 * thermal_ns(model)) * agents_in_a_word;
}

// clang-format off
constexpr std::array<EngineEntry, 8> engines = {{
    {EngineKind::gap,          gap_engine_plays,                  true,  gap_ns,                            6, 0},
    {EngineKind::score,        score_engine_plays,                true,  score_ns,                         16, 64},
    {EngineKind::int16,        int16_engine_plays,                false, int16_ns,                         24, 0},
    {EngineKind::boltzmann,    boltzmann_engine_plays,            false, boltzmann_ns,                     16, 8},
    {EngineKind::network,      network_engine_plays,              false, network_ns,                       40, 0},
    {EngineKind::evolutionary, evolutionary_engine_plays,         true,  [](const Model&) { return 10.0; }, 32, 0},
    {EngineKind::rule,         rule_engine_plays,                 false, rule_ns,                          28, 8},
    {EngineKind::plain,        [](const Model&) { return true; }, false, plain_ns,                         48, 8}}};
// clang-format on

}  // namespace

Model model_for_engine(const Model& model, std::string_view simd) {
  Model played = model;
  if (simd != "plain" && model.own_game && model.own_game->only_observes()) {
    played.own_game = nullptr;
    played.own_values.clear();
  }
  return played;
}

const EngineEntry& engine_for(const Model& model, std::string_view simd) {
  if (simd == "plain") return engines.back();
  const Model played = model_for_engine(model, simd);
  return *std::ranges::find_if(engines, [&](const EngineEntry& engine) { return engine.plays(played); });
}

void require_instruction_set(std::string_view simd) {
  if (simd != "plain") vector_engines_for(simd);
}

EngineFactory factory_for(EngineKind kind, std::string_view simd) {
  require_instruction_set(simd);
  return kind == EngineKind::plain ? plain::make_engine : vector_engines_for(simd)(kind);
}

}  // namespace mg
