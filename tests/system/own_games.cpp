// An own game that the environment revises, as its author might from one build to the next.
#include <chrono>
#include <cstdlib>
#include <filesystem>
#include <fstream>
#include <thread>

#include "mg/ensemble.hpp"

namespace {

bool is_set(const char* variable) { return std::getenv(variable) != nullptr; }

/// Creates the file waiting.RANK, and holds the run until the test removes it.
void wait_at_gate() {
  const char* rank = std::getenv("OMPI_COMM_WORLD_RANK");
  const std::string gate = std::string("waiting.") + (rank ? rank : "0");
  std::ofstream(gate).close();
  while (std::filesystem::exists(gate)) std::this_thread::sleep_for(std::chrono::milliseconds(5));
}

/// Some agents sit out by chance.
class Idle : public mg::Rule {
 public:
  Idle(const mg::Model& model, mg::Generator& draws) : chance_(model.value_of("q")), draws_(draws) {
    if (const char* seconds = std::getenv("SLOW_START"))
      std::this_thread::sleep_for(std::chrono::seconds(std::strtol(seconds, nullptr, 10)));
    if (is_set("GATED")) wait_at_gate();
    if (is_set("THROWS")) throw std::out_of_range("a bug in the rule");
  }

  void shortlist(int /*agent*/, std::span<const double> /*scores*/, std::vector<int>& slots) override {
    if (draws_.uniform() < chance_) slots.clear();
  }

  int winner(int /*attendance*/, int usual) override {
    if (is_slow_) std::this_thread::sleep_for(std::chrono::milliseconds(10));
    return usual;
  }

  void snapshot(mg::Snapshot& state) override {
    int calls = 0;
    if (is_set("COUNTS_CALLS")) state(calls);
  }

 private:
  bool is_slow_ = is_set("SLOW_STEPS");
  double chance_;
  mg::Generator& draws_;
};

/// Its histogram is as wide as there are histories, and its mean has the name of a column of the tables.
class Visits : public mg::Observer {
 public:
  static std::vector<mg::RunColumn> columns(const mg::Model& model) {
    return {{"seen", "how often each history came", static_cast<int>(model.histories()) + is_set("WIDER")},
            {"alpha", "mean of A^2"}};
  }

  Visits(const mg::Model& model, const mg::Schedule& /*schedule*/) : counts_(model.histories()) {}

  void observe(const mg::Block& block) override {
    for (int step = 0; step < block.size; ++step) ++counts_[block[step].history()];
  }
  void snapshot(mg::Snapshot& state) override { state(counts_); }
  void report(const mg::Totals& totals, std::span<double> values) const override {
    std::ranges::copy(counts_, values.begin());
    values.back() = static_cast<double>(totals.all().squares) / static_cast<double>(totals.all().steps);
  }

 private:
  std::vector<int> counts_;
};

/// Reports what it reads from a word parameter and from a file parameter.
class Reader : public mg::Rule {
 public:
  explicit Reader(const mg::Model& model)
      : prices_(model.numbers_in("prices")),
        bytes_(model.file_of("prices").size()),
        sign_(model.word_of("side") == "Short" ? -1 : 1) {}

  void report(std::span<double> values) const override {
    values[0] = sign_ * prices_.back();
    values[1] = static_cast<double>(bytes_);
  }

  static mg::OwnGame game() {
    return {
        .name = "reader",
        .parameters = {mg::word_parameter("side", "the sign of the last price", {"long", "Short"}),
                       mg::file_parameter("prices", "a series of prices")},
        .rule = mg::rule_of<Reader>(),
        .reported = {{"last_price", "the last price, with the side's sign"}, {"bytes", "size of the file"}}};
  }

 private:
  std::vector<double> prices_;
  std::size_t bytes_;
  double sign_;
};

}  // namespace

int main(int argc, char** argv) {
  if (is_set("READER")) return mg::run_ensemble(argc, argv, Reader::game());
  mg::OwnGame game{.name = "idle",
                   .version = is_set("REVISED") ? 2 : 1,
                   .parameters = {{"q", "chance of sitting out", 0.5, 0, 1}},
                   .rule = mg::rule_of<Idle>()};
  if (const char* name = std::getenv("PARAMETER")) game.parameters.push_back({name, "has no effect"});
  if (is_set("OBSERVED")) game.observables.push_back(mg::observable_of<Visits>());
  return mg::run_ensemble(argc, argv, game);
}
