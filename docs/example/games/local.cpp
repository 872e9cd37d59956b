// Local Minority Games on a ring. Each agent plays against its k nearest neighbours, k/2 on each side. It
// wins if it is in the minority of those k + 1 agents, and its history is that of its own games.
#include <mg/ensemble.hpp>
#include <mg/population.hpp>
#include <vector>

class Local : public mg::Simulation {
 public:
  Local(const mg::Model& model, mg::Generator& draws)
      : draws_(draws),
        model_(model),
        reach_(static_cast<int>(model.value_of("neighbours")) / 2),
        agents_(model, draws),
        histories_(model.agents, draws.bits(model.memory)),
        actions_(model.agents) {
    if (2 * reach_ != model.value_of("neighbours") || 2 * reach_ >= model.agents)
      throw mg::InputError("--neighbours must be even, and less than N");
  }

  void step() override {
    const int size = agents_.size();
    const std::span<const int> slots = agents_.choose(draws_);
    for (int i = 0; i < size; ++i) actions_[i] = agents_.strategies.answer(i, slots[i], histories_[i]);

    const auto action_at = [&](int i) { return actions_[i < 0 ? i + size : i < size ? i : i - size]; };
    int nearby = 0, wins = 0;  // `nearby` is the attendance around agent i, which is odd
    for (int i = -reach_; i <= reach_; ++i) nearby += action_at(i);
    for (int i = 0; i < size; ++i) {
      const int winner = 2 * int{nearby < 0} - 1;
      for (int slot = 0; slot < model_.strategies; ++slot)
        agents_.scores(i, slot) += winner * agents_.strategies.answer(i, slot, histories_[i]);
      histories_[i] = mg::history_after(histories_[i], winner, model_.histories());
      wins += int{actions_[i] == winner};
      nearby += action_at(i + reach_ + 1) - action_at(i - reach_);
    }
    attendance_.add(mg::attendance_of(actions_));
    wins_.add(wins);
  }

  void start_measuring() override { attendance_ = wins_ = {}; }

  void report(std::span<double> values) const override {
    values[0] = attendance_.variance() / agents_.size();
    values[1] = wins_.mean() / agents_.size();
  }

  void snapshot(mg::Snapshot& state) override { state(agents_, histories_, attendance_, wins_); }

 private:
  mg::Generator& draws_;
  const mg::Model& model_;
  int reach_;
  mg::Population agents_;
  std::vector<std::uint32_t> histories_;
  std::vector<int> actions_;
  mg::Moments attendance_, wins_;
};

int main(int argc, char** argv) {
  const mg::OwnGame game{
      .name = "local",
      .summary = "play local Minority Games on a ring",
      .parameters = {{.name = "neighbours",
                      .help = "k, the even number of agents whom each plays against",
                      .default_value = 2,
                      .minimum = 2,
                      .maximum = 1e9,
                      .integer = true}},
      .reported = {{"sigma2_over_n", "variance of the attendance of the whole ring, over N"},
                   {"success_rate", "wins in the local games, per agent and step"}},
      .simulation = mg::simulation_of<Local>()};
  return mg::run_ensemble(argc, argv, game);
}
