// Darwinian selection, after Challet and Zhang. Every --interval steps, the agent with the fewest wins in
// that interval takes the strategies of the one with the most, and starts with scores of 0. With the chance
// --novelty, one of those strategies is redrawn. Lots are drawn among equally poor or rich agents.
#include <algorithm>
#include <mg/ensemble.hpp>
#include <vector>

class Darwin : public mg::Rule {
 public:
  Darwin(const mg::Model& model, mg::Generator& draws)
      : draws_(draws),
        interval_(static_cast<std::int64_t>(model.value_of("interval"))),
        novelty_(model.value_of("novelty")),
        wins_(model.agents) {}

  void after_step(mg::Step step, mg::Agents& agents) override {
    for (int agent = 0; agent < agents.size(); ++agent)
      wins_[agent] += int{agents.action(agent) == step.winner()};
    if (agents.steps_played() % interval_ != 0) return;

    const auto [fewest, most] = std::ranges::minmax(wins_);
    const int poorest = any_agent_with(fewest), richest = any_agent_with(most);
    agents.copy_strategies(richest, poorest);
    if (draws_.uniform() < novelty_)
      agents.redraw_strategy(poorest, static_cast<int>(draws_.below(agents.strategies())));
    for (int slot = 0; slot < agents.strategies(); ++slot) agents.set_score(poorest, slot, 0);
    std::ranges::fill(wins_, 0);
  }

  void snapshot(mg::Snapshot& state) override { state(wins_); }

 private:
  int any_agent_with(int wins) {
    std::vector<int> found;
    for (int agent = 0; agent < std::ssize(wins_); ++agent) {
      if (wins_[agent] == wins) found.push_back(agent);
    }
    return found[draws_.below(found.size())];
  }

  mg::Generator& draws_;
  std::int64_t interval_;
  double novelty_;
  std::vector<int> wins_;
};

int main(int argc, char** argv) {
  const mg::OwnGame game{.name = "darwin",
                         .summary = "play Minority Games in which the poorest agent copies the richest",
                         .parameters = {{.name = "interval",
                                         .help = "steps between replacements",
                                         .default_value = 100,
                                         .minimum = 1,
                                         .maximum = 2e9,
                                         .integer = true},
                                        {.name = "novelty",
                                         .help = "chance that one copied strategy is redrawn",
                                         .default_value = 0.5,
                                         .minimum = 0,
                                         .maximum = 1}},
                         .rule = mg::rule_of<Darwin>()};
  return mg::run_ensemble(argc, argv, game);
}
