// A game whose results are known exactly. It is a Simulation, or with RULE=1 a Rule. The environment gives it
// the faults that the self-check must find.
#include <cstdlib>

#include "mg/ensemble.hpp"

namespace {

bool is_set(const char* variable) { return std::getenv(variable) != nullptr; }

/// What both forms of the game count, report and record.
class Counts {
 public:
  Counts(const mg::Model& model, mg::Generator& draws) : draws_(draws), memory_(model.memory) {}

  void count_step() {
    static int in_this_process = 0;
    ++steps_;
    ++measured_;
    draw_ = draws_.uniform();
    total_ += draw_ + (has_global_ ? ++in_this_process : 0);
    if (steps_ == 5000) late_ = 1;
  }
  void start_measuring() { measured_ = 0, total_ = 0; }

  void report(std::span<double> values) const {
    values[0] = total_ / static_cast<double>(measured_) + late_;
    for (int bit = 0; bit < memory_; ++bit) values[1 + bit] = static_cast<double>(measured_ + bit);
  }
  void record(std::span<double> values) const {
    values[0] = static_cast<double>(steps_);
    for (int bit = 0; bit < memory_; ++bit) values[1 + bit] = draw_ + bit;
  }

  void snapshot(mg::Snapshot& state) {
    state(steps_, measured_);
    if (!is_set("FORGETS")) state(total_);
    if (!is_set("FORGETS_LATE")) state(late_);
  }

 private:
  mg::Generator& draws_;
  int memory_;
  bool has_global_ = is_set("GLOBAL");
  std::int64_t steps_ = 0, measured_ = 0;
  double draw_ = 0, total_ = 0, late_ = 0;
};

class CountingSimulation : public mg::Simulation {
 public:
  CountingSimulation(const mg::Model& model, mg::Generator& draws) : counts_(model, draws) {}

  void step() override { counts_.count_step(); }
  void start_measuring() override { counts_.start_measuring(); }
  void report(std::span<double> values) const override { counts_.report(values); }
  void record_step(std::span<double> values) const override { counts_.record(values); }
  void snapshot(mg::Snapshot& state) override { state(counts_); }

 private:
  Counts counts_;
};

class CountingRule : public mg::Rule {
 public:
  CountingRule(const mg::Model& model, mg::Generator& draws) : counts_(model, draws) {}

  int winner(int /*attendance*/, int usual) override {
    counts_.count_step();
    return usual;
  }
  void start_measuring() override { counts_.start_measuring(); }
  void report(std::span<double> values) const override { counts_.report(values); }
  void record_step(std::span<double> values) const override { counts_.record(values); }
  void snapshot(mg::Snapshot& state) override { state(counts_); }

 private:
  Counts counts_;
};

}  // namespace

int main(int argc, char** argv) {
  const auto memory = [](const mg::Model& model) { return model.memory; };
  const char* series = std::getenv("SERIES");
  mg::OwnGame game{
      .name = "counting",
      .reported = {{"mean_draw", "mean of a uniform number"},
                   {.name = "measured",
                    .description = "the measured steps, plus the index",
                    .width_for = memory}},
      .series = {{series ? series : "clock", "steps played"},
                 {.name = "draws", .description = "a uniform number, plus the index", .width_for = memory}}};
  if (is_set("RULE")) {
    game.rule = mg::rule_of<CountingRule>();
  } else {
    game.simulation = mg::simulation_of<CountingSimulation>();
    game.built_in_parameters = {"m"};
  }
  return mg::run_ensemble(argc, argv, game);
}
