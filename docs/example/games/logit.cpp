// The grand-canonical game with a smooth choice, after Challet and Marsili. At step t, a speculator whose
// best score is S has U = S - t × --fee, and plays with the chance 1 / (1 + exp(-gamma U)). Producers always
// play.
#include <algorithm>
#include <cmath>
#include <mg/ensemble.hpp>

class Logit : public mg::Rule {
 public:
  Logit(const mg::Model& model, mg::Generator& draws)
      : draws_(draws),
        gamma_(model.value_of("gamma")),
        fee_(model.value_of("fee")),
        producers_(model.producers) {}

  void shortlist(int agent, std::span<const double> scores, std::vector<int>& slots) override {
    if (agent < producers_) return;
    const double exponent = gamma_ * (std::ranges::max(scores) - fee_ * static_cast<double>(step_));
    // Beyond 40 the chance is 0 or 1 to the last bit, and the exponential would only cost time.
    const bool plays =
        std::abs(exponent) > 40 ? exponent > 0 : draws_.uniform() * (1 + std::exp(-exponent)) < 1;
    if (!plays) slots.clear();
  }

  void after_step(mg::Step /*step*/, mg::Agents& agents) override { step_ = agents.steps_played(); }

  void snapshot(mg::Snapshot& state) override { state(step_); }

 private:
  mg::Generator& draws_;
  double gamma_, fee_;
  int producers_;
  std::int64_t step_ = 0;
};

int main(int argc, char** argv) {
  const mg::OwnGame game{
      .name = "logit",
      .summary = "play grand-canonical Minority Games with a logit choice",
      .parameters = {{.name = "gamma",
                      .help = "how sharply the choice follows the score",
                      .default_value = 1,
                      .minimum = 0},
                     {.name = "fee", .help = "what a speculator's score must gain at each step"}},
      .rule = mg::rule_of<Logit>()};
  return mg::run_ensemble(argc, argv, game);
}
