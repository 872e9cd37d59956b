// A game of one's own: agents who forget. At each step a score becomes κ × score + payoff, so κ = 1 is the
// basic game and κ = 0 remembers one step. This file is the whole program:
//
//   mpirun -n 4 own_game -m 2:8 -s 2 --discount 0.9,0.99,1 -o forgetting.h5
#include <mg/ensemble.hpp>

namespace {

/// The rule. Whatever it does not override stays as in the Minority Game.
class Forgetting : public mg::Rule {
 public:
  explicit Forgetting(const mg::Model& model) : discount_(model.value_of("discount")) {}

  double rescore(double score, double payoff) const override { return discount_ * score + payoff; }

 private:
  double discount_;
};

/// An observable. It becomes a dataset of each cell, and a column with its error in the analysis.
class Reversals : public mg::Observer {
 public:
  static std::vector<mg::RunColumn> columns(const mg::Model& /*model*/) {
    return {{"reversal_rate", "fraction of steps at which the winning action changes"}};
  }

  void observe(const mg::Block& block) override {
    for (int step = 0; step < block.size; ++step) {
      reversals_ += block[step].winner() == -last_winner_;
      last_winner_ = block[step].winner();
    }
  }

  void snapshot(mg::Snapshot& state) override { state(reversals_, last_winner_); }

  void report(const mg::Totals& totals, std::span<double> values) const override {
    values[0] = static_cast<double>(reversals_) / static_cast<double>(totals.all().steps - 1);
  }

 private:
  std::int64_t reversals_ = 0;
  int last_winner_ = 0;
};

}  // namespace

int main(int argc, char** argv) {
  const mg::OwnGame game{.name = "own_game",
                         .summary = "play Minority Games whose agents forget",
                         .parameters = {{.name = "discount",
                                         .help = "the share of its score that a strategy keeps at each step",
                                         .default_value = 1,
                                         .minimum = 0,
                                         .maximum = 1}},
                         .rule = mg::rule_of<Forgetting>(),
                         .k_ranks = true,  // a strategy's score does not depend on who holds it
                         .observables = {mg::observable_of<Reversals>()}};
  return mg::run_ensemble(argc, argv, game);
}
