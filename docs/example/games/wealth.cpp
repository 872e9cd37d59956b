// Agents with wealth. Each bids the share --stake of its wealth on its action, and the side with less money
// wins. The losers' bids are divided among the winners in proportion to theirs, so the mean wealth stays 1.
// Strategies are scored as in the basic game.
#include <mg/ensemble.hpp>
#include <mg/population.hpp>
#include <vector>

class Wealth : public mg::Simulation {
 public:
  Wealth(const mg::Model& model, mg::Generator& draws)
      : draws_(draws),
        stake_(model.value_of("stake")),
        histories_(model.histories()),
        agents_(model, draws),
        wealth_(model.agents, 1.0),
        history_(draws.bits(model.memory)) {}

  void step() override {
    const std::span<const int> actions = agents_.act(history_, draws_);
    double on_plus = 0, on_minus = 0;
    for (std::size_t i = 0; i < actions.size(); ++i) {
      const double plus = wealth_[i] * (1 + actions[i]) / 2;
      on_plus += plus;
      on_minus += wealth_[i] - plus;
    }
    const int winner = mg::minority_action(on_plus - on_minus, draws_);
    const double won = winner > 0 ? on_plus : on_minus, lost = winner > 0 ? on_minus : on_plus;
    if (won > 0) {  // if all took one side, nobody is there to be paid
      const double gain = 1 + stake_ * lost / won, loss = 1 - stake_;
      for (std::size_t i = 0; i < actions.size(); ++i) wealth_[i] *= actions[i] == winner ? gain : loss;
    }
    agents_.pay(history_, [=](int answer) { return answer * winner; });
    history_ = mg::history_after(history_, winner, histories_);
    money_.add(on_plus - on_minus);
  }

  void start_measuring() override { money_ = {}; }

  void report(std::span<double> values) const override {
    values[0] = money_.variance() / agents_.size();
    values[1] = effective_agents();
  }

  void record_step(std::span<double> values) const override { values[0] = effective_agents(); }

  void snapshot(mg::Snapshot& state) override { state(agents_, wealth_, history_, money_); }

 private:
  /// N if all are equally rich, and 1 if one agent has everything.
  double effective_agents() const {
    double squares = 0;
    for (const double wealth : wealth_) squares += wealth * wealth;
    return 1.0 * agents_.size() * agents_.size() / squares;
  }

  mg::Generator& draws_;
  double stake_;
  std::int64_t histories_;
  mg::Population agents_;
  std::vector<double> wealth_;
  std::uint32_t history_;
  mg::Moments money_;
};

int main(int argc, char** argv) {
  const mg::OwnGame game{
      .name = "wealth",
      .summary = "play Minority Games whose agents bid their wealth",
      .parameters = {{.name = "stake",
                      .help = "the share of its wealth that an agent bids",
                      .default_value = 0.01,
                      .minimum = 0,
                      .maximum = 1}},
      .reported = {{"sigma2_over_n", "variance of the sum of wealth times action, over N"},
                   {"effective_agents", "N^2 over the sum of the squared wealths, after the last step"}},
      .simulation = mg::simulation_of<Wealth>(),
      .series = {{"effective_agents", "N^2 over the sum of the squared wealths"}}};
  return mg::run_ensemble(argc, argv, game);
}
