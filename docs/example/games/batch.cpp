// The batch Minority Game of Heimel and Coolen. At each step the agents keep one choice for all P histories,
// and every strategy gains its linear payoff -a A, averaged over those histories.
#include <algorithm>
#include <mg/ensemble.hpp>
#include <mg/population.hpp>
#include <vector>

class Batch : public mg::Simulation {
 public:
  Batch(const mg::Model& model, mg::Generator& draws)
      : draws_(draws), agents_(model, draws), by_history_(model.histories()), switched_(model.agents) {
    // Scores are kept as sums over the histories, not as averages, so that they stay whole numbers.
    std::ranges::fill(agents_.scores.of_slot(0),
                      model.value_of("lead") * static_cast<double>(model.histories()));
  }

  void step() override {
    const std::span<const int> slots = agents_.choose(draws_);
    if (first_slots_.empty()) first_slots_.assign(slots.begin(), slots.end());
    for (std::size_t i = 0; i < slots.size(); ++i) switched_[i] |= int{slots[i] != first_slots_[i]};
    for (std::uint32_t history = 0; history < by_history_.size(); ++history) {
      const int attendance = mg::attendance_of(agents_.actions(history));
      agents_.pay(history, [=](int answer) { return -answer * attendance; });
      by_history_[history].add(attendance);
    }
  }

  void start_measuring() override {
    std::ranges::fill(by_history_, mg::Moments{});
    std::ranges::fill(switched_, 0);
    first_slots_.clear();
  }

  void report(std::span<double> values) const override {
    mg::Moments means, noise;  // over the histories
    for (const mg::Moments& attendance : by_history_) {
      means.add(attendance.mean());
      noise.add(attendance.variance());
    }
    const double predictability = means.variance() + means.mean() * means.mean();
    values[0] = (noise.mean() + means.variance()) / agents_.size();
    values[1] = predictability / agents_.size();
    values[2] = static_cast<double>(std::ranges::count(switched_, 0)) / agents_.size();
  }

  void snapshot(mg::Snapshot& state) override { state(agents_, by_history_, first_slots_, switched_); }

 private:
  mg::Generator& draws_;
  mg::Population agents_;
  std::vector<mg::Moments> by_history_;  // of the attendance
  std::vector<int> first_slots_, switched_;
};

int main(int argc, char** argv) {
  const mg::OwnGame game{.name = "batch",
                         .summary = "play batch Minority Games",
                         .parameters = {{.name = "lead",
                                         .help = "how far every agent's first strategy starts ahead",
                                         .minimum = 0}},
                         .reported = {{"sigma2_over_n", "variance of A over steps and histories, over N"},
                                      {"h_over_n", "predictability H, over N"},
                                      {"frozen", "fraction of the agents who never switch"}},
                         .simulation = mg::simulation_of<Batch>()};
  return mg::run_ensemble(argc, argv, game);
}
