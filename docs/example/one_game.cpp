// Plays run 0 of the cell N101_m6_s2, with the very bits that mg_ensemble --seed 1 gives it.
#include <cstdio>
#include <mg/play.hpp>
#include <mg/theory.hpp>

int main() {
  mg::Model model;
  model.agents = 101;
  model.memory = 6;
  model.strategies = 2;
  const mg::Schedule schedule{.transient = 10'000, .steps = 10'000};

  const mg::RunResult run = mg::play_run(model, schedule, {.seed = mg::run_seed(1, model, 0)});
  const double theory = mg::theory::sigma1_analytic({model.agents, model.memory, model.strategies});
  std::printf("sigma1 = %.4g and Eq. 40 gives %.4g\n", run.measured.sigma1, theory);
}
