// Checks that a model and a schedule can be played, and names the option at fault if they cannot.
#include <fmt/format.h>

#include <cmath>

#include "mg/error.hpp"
#include "mg/limits.hpp"
#include "model/network.hpp"
#include "model/own_game.hpp"
#include "model/parameters.hpp"
#include "model/rules/choice.hpp"
#include "model/rules/payoff.hpp"

namespace mg {
namespace {

void refuse_if(bool faulty, const std::string& message) {
  if (faulty) throw InputError(message);
}

void validate_omega(const Model& model) {
  refuse_if(model.disorder_seed.has_value(), "--omega and --disorder-seed both fix the strategies; give one");
  refuse_if(!model.has_strategy_numbers(),
            "--omega lists strategy numbers of the reduced space; with --space fss use --disorder-seed");
  const auto strategies = static_cast<std::size_t>(model.strategies);
  refuse_if(model.omega->size() != model.agents * strategies,
            fmt::format("--omega: the table has {} entries, but N = {} and s = {}", model.omega->size(),
                        model.agents, model.strategies));
  for (std::size_t entry = 0; entry < model.omega->size(); ++entry) {
    const int agent = static_cast<int>(entry / strategies);
    const std::int64_t strategy = (*model.omega)[entry];
    if (strategy < 0 || strategy >= std::int64_t{2} << memory_of(model, agent)) {
      throw InputError(fmt::format("--omega: agent {} holds strategy {}, which does not exist at m = {}",
                                   agent + 1, strategy, memory_of(model, agent)));
    }
  }
}

void validate_network(const Model& model) {
  refuse_if(model.network && model.link_probability > 0,
            "--network and --link-probability both give the graph; give one");
  refuse_if(mean_links(model) > limits::links,
            fmt::format("--{}: the graph has about {:.0f} links at N = {}, and the limit is {}",
                        model.network ? "network" : "link-probability", mean_links(model), model.agents,
                        limits::links));
  refuse_if(std::int64_t{model.agents} * model.strategies > INT32_MAX,
            "on a network, N times s must be below 2^31");
  if (!model.network) return;
  const LinkList& links = *model.network;
  refuse_if(links.empty() || links.size() % 2 != 0,
            "--network: the graph needs at least one link, of two agents");
  for (std::size_t at = 0; at < links.size(); at += 2) {
    const std::pair link(links[at], links[at + 1]);
    if (link.first < 0 || link.first == link.second || link.second >= model.agents) {
      throw InputError(fmt::format("--network: the link {} {} does not join two of the agents 0 to {}",
                                   link.first, link.second, model.agents - 1));
    }
    if (link.first > link.second || (at > 0 && link <= std::pair(links[at - 2], links[at - 1])))
      throw InputError("--network: the links are not in order; make the list with network_of()");
  }
}

void validate_histories(const Model& model) {
  refuse_if(model.space != Space::fss,
            "--histories needs --space fss: the reduced space is built on the m bits of a history");
  refuse_if(model.history != History::random,
            "--histories needs --history random: a real history is m outcomes, and has 2^m values");
  refuse_if(model.alloy_memory.has_value(),
            "--histories cannot go with an alloy, whose groups read the last bits of one history");
  refuse_if(model.memory != bits_for_histories(*model.history_count),
            "--histories takes the place of m; set it with set(\"histories\", P), which sets m to suit it");
}

void validate_payoffs(const Model& model) {
  for (const auto& [option, points] :
       {std::pair("initial-bias", model.initial_bias), {"cost", model.cost}, {"impact", model.impact}})
    refuse_if(unit_for(points) == 0, fmt::format("--{}: {} has more than three decimals", option, points));
  refuse_if(model.cost != 0 && !model.threshold, "--cost needs --threshold, which it raises at each step");
  refuse_if(model.impact > 0 && model.payoff != Payoff::linear,
            "--impact needs --payoff linear: it corrects the A in that payoff");
}

void validate_evolutionary(const Model& model) {
  refuse_if(model.own_game != nullptr, "--game evolutionary cannot go with a game of one's own");
  refuse_if(
      model.strategies != 0 || model.history_count ||
          !model.uses_only<&Model::game, &Model::history, &Model::resource, &Model::ruin, &Model::mutation>(),
      "--game evolutionary has no strategies: s must be 0, and no rule about strategies can apply");
}

}  // namespace

void validate(const Model& model) {
  const bool evolutionary = model.game == Game::evolutionary;
  refuse_if(model.own_values.size() != (model.own_game ? model.own_game->parameters.size() : 0),
            "the model has not one value for each parameter of its own game; make it with model_of()");
  for (const Parameter& parameter : parameters_of(model)) {
    const bool unset = std::isnan(parameter.get(model)) && parameter.is_default(model);
    if (unset || (evolutionary && parameter.name == "s")) continue;
    const std::string fault = parameter.range_error(parameter.get(model));
    if (!fault.empty()) throw InputError(fmt::format("--{}: {}", parameter.option, fault));
  }
  refuse_unread_options(model);
  refuse_if(model.resource >= model.agents,
            fmt::format("--resource: L = {} must be below N = {}, or option 1 could never lose",
                        model.resource.value_or(0), model.agents));
  if (evolutionary) return validate_evolutionary(model);
  refuse_if(model.ruin != Model{}.ruin || model.mutation != Model{}.mutation,
            "--ruin and --mutation need --game evolutionary");
  refuse_if(model.theta > 0 && model.temperature > 0,
            "--theta and --temperature are two rules for the same choice; give one");
  refuse_if(model.alloy_agents > 0 && !model.alloy_memory, "--alloy-agents needs --alloy-memory");
  refuse_if(model.alloy_agents > model.agents,
            fmt::format("--alloy-agents: {} is more than the {} agents", model.alloy_agents, model.agents));
  refuse_if(model.producers > model.agents,
            fmt::format("--producers: {} is more than the {} agents", model.producers, model.agents));
  validate_payoffs(model);
  if (model.omega) validate_omega(model);
  if (model.is_on_network()) validate_network(model);
  if (model.history_count) validate_histories(model);
}

void validate(const Model& model, const Schedule& schedule, bool recorded) {
  validate(model);
  refuse_unread_options(model, schedule);
  refuse_if(schedule.transient < 0 || schedule.transient > limits::steps,
            fmt::format("--transient must be between 0 and {}", limits::steps));
  refuse_if(schedule.steps < 1 || schedule.steps > limits::steps,
            fmt::format("--steps must be between 1 and {}", limits::steps));
  const auto largest_move = static_cast<double>(largest_payoff(model) + std::abs(cost_in_units(model)));
  refuse_if(largest_move * static_cast<double>(schedule.total_steps()) > 0x1p61,
            "scores could overflow in so long a run; shorten it, or give --initial-bias, --cost and --impact "
            "fewer decimals");
  const std::int64_t most_samples = std::min(schedule.steps, limits::record_steps);
  refuse_if(schedule.samples < 0 || schedule.samples > most_samples,
            fmt::format("--samples: {} is not between 0 and {}; each sample takes a measured step of its own",
                        schedule.samples, most_samples));
  refuse_if(
      schedule.samples > 0 && model.has_k_ranks() && model.memory > limits::ranked_memory,
      fmt::format("--memory {}: a sample ranks all 2^m pairs of strategies, which is limited to m = {}; "
                  "pass --samples 0 or lower --memory",
                  model.memory, limits::ranked_memory));
  if (!recorded) return;
  refuse_if(
      schedule.record_steps < 1 || schedule.record_steps > std::min(schedule.steps, limits::record_steps),
      fmt::format("--record-steps must be between 1 and {}", std::min(schedule.steps, limits::record_steps)));
  refuse_if(schedule.record_from < 0 || schedule.record_from > schedule.steps - schedule.record_steps,
            "the recording must lie within the measured steps");
  refuse_if(
      schedule.needs_k_ranks && model.has_k_ranks() && model.memory > limits::ranked_memory,
      fmt::format("--memory {}: recording ranks all 2^m pairs of strategies at each step, and is limited "
                  "to m = {}; pass --record-runs 0 or lower --memory",
                  model.memory, limits::ranked_memory));
}

}  // namespace mg
