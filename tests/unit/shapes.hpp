#pragma once

#include "model/random/streams.hpp"
#include "unit/support.hpp"

namespace mg::test {

/// Draws models and schedules, the same ones every time.
class Shapes {
 public:
  int between(int lowest, int highest) { return lowest + static_cast<int>(draws_.up_to(highest - lowest)); }
  bool one_in(int count) { return between(1, count) == 1; }
  double among(std::initializer_list<double> values) {
    return values.begin()[draws_.up_to(values.size() - 1)];
  }

  Model model(int agents, int strategies) {
    Model model = basic(agents, between(1, 11), strategies);
    model.space = one_in(2) ? Space::rss : Space::fss;
    model.history = one_in(3) ? History::random : History::real;
    return model;
  }

  Schedule schedule() {
    const int steps = between(1, 150);
    return {one_in(5) ? 0 : between(1, 150), steps, between(1, steps)};
  }

  void add_variants(Model& model) {
    if (one_in(3)) model.payoff = Payoff::linear;
    if (one_in(2))
      (one_in(2) ? model.theta = among({1e-12, 0.1, 0.5, 1})
                 : model.temperature = among({1e-300, 0.7, 5, 30, 140, 1000, 1e300}));
    if (model.is_thermal() && one_in(2)) model.thermal_fraction = among({0.1, 0.5, 0.99});
    if (one_in(4)) model.alloy_memory = between(1, 12);
    if (model.alloy_memory) model.alloy_agents = between(0, model.agents);
    if (one_in(3)) model.horizon = between(1, 200);
    if (one_in(3)) model.threshold = among({-1e300, -2, 0, 0.5, 3, 1e300});
    if (one_in(3)) model.initial_bias = among({0.25, 1, 7});
    if (one_in(5)) model.disorder_seed = between(0, 9);
  }

  /// The games of docs/reference/games.md: each one time in `rarity`, on top of what the model has.
  void add_games(Model& model, int rarity = 4) {
    if (one_in(rarity)) model.resource = between(0, model.agents - 1);
    if (one_in(rarity)) model.producers = between(0, model.agents);
    if (one_in(rarity)) model.majority_fraction = among({0.1, 0.5, 1});
    if (one_in(rarity)) {
      model.payoff = one_in(2) ? Payoff::linear : Payoff::dollar;
      if (model.payoff == Payoff::linear) model.impact = among({0.001, 0.25, 1, 2.5});
    }
    if (one_in(rarity) && !model.threshold) model.threshold = 0;
    if (model.threshold && !one_in(3)) model.cost = among({-3, -0.1, 0.001, 0.25, 1, 1e9});
    if (one_in(rarity) && !model.alloy_memory) {
      model.space = Space::fss;
      model.history = History::random;
      model.set("histories", among({1, 3, 37, 64, 1000}));
    }
    if (one_in(2 * rarity)) add_network(model);
  }

  /// A random graph, or a star with a few more links.
  void add_network(Model& model) {
    model.sharing = one_in(2) ? Sharing::strategies : Sharing::advice;
    if (model.agents < 3 || !one_in(4)) {
      model.link_probability = model.agents < 70 && one_in(3) ? among({0.5, 1}) : among({0.005, 0.02, 0.1});
      return;
    }
    LinkList links = {0, 2};
    for (int agent = 2; agent < model.agents; ++agent) links.insert(links.end(), {1, agent});
    model.network = network_of(links);
  }

 private:
  Generator draws_ = open_stream(2002, Stream::run_seed);
};

}  // namespace mg::test
