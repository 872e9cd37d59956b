// A game with K options, of which the least attended wins. Lots are drawn if several are least attended. The
// history is the last m winning options, so P = K^m, and a strategy gains a point when it names the winner.
#include <algorithm>
#include <cmath>
#include <mg/ensemble.hpp>
#include <mg/population.hpp>
#include <vector>

mg::GroupShape shape_of(const mg::Model& model) {
  const double options = model.value_of("options"), histories = std::pow(options, model.memory);
  if (histories > 1 << 24) throw mg::InputError("K^m can be 2^24 at most; lower --options or -m");
  return {model.agents, model.strategies, std::llround(histories), static_cast<int>(options)};
}

class Choices : public mg::Simulation {
 public:
  Choices(const mg::Model& model, mg::Generator& draws)
      : draws_(draws),
        shape_(shape_of(model)),
        agents_(shape_, draws),
        emptiness_(1, shape_.options),
        by_option_(shape_.options),
        history_(draws.below(shape_.histories)) {}

  void step() override {
    const std::span<const int> chosen = agents_.act(history_, draws_);
    for (int option = 0; option < shape_.options; ++option) {
      int count = 0;
      for (const int each : chosen) count += int{each == option};
      by_option_[option].add(count);
      emptiness_(0, option) = -count;
    }
    const int winner = emptiness_.best_slots(draws_)[0];
    agents_.pay(history_, [=](int answer) { return int{answer == winner}; });
    history_ = (history_ * shape_.options + winner) % shape_.histories;
    winners_.add(-emptiness_(0, winner));
  }

  void start_measuring() override {
    std::ranges::fill(by_option_, mg::Moments{});
    winners_ = {};
  }

  void report(std::span<double> values) const override {
    double variance = 0;
    for (const mg::Moments& count : by_option_) variance += count.variance();
    values[0] = variance / (shape_.agents * (1 - 1.0 / shape_.options));
    values[1] = winners_.mean() / shape_.agents;
  }

  void snapshot(mg::Snapshot& state) override { state(agents_, by_option_, winners_, history_); }

 private:
  mg::Generator& draws_;
  mg::GroupShape shape_;
  mg::Population agents_;
  mg::ScoreTable emptiness_;  // minus each option's attendance, so that the best is the least attended
  std::vector<mg::Moments> by_option_;
  mg::Moments winners_;
  std::uint32_t history_;
};

int main(int argc, char** argv) {
  const mg::OwnGame game{
      .name = "choices",
      .summary = "play Minority Games with K options",
      .parameters = {{.name = "options",
                      .help = "K, the number of options",
                      .default_value = 3,
                      .minimum = 2,
                      .maximum = 127,
                      .integer = true}},
      .reported = {{"sigma2_over_n",
                    "summed variance of the options' attendances, over that of random choices"},
                   {"success_rate", "wins per agent and step"}},
      .simulation = mg::simulation_of<Choices>()};
  return mg::run_ensemble(argc, argv, game);
}
