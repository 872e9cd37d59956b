// The evolutionary game of Johnson, Hui, Jonson and Lo, one agent at a time.
#include <array>

#include "game/plain/chance.hpp"
#include "game/plain/engines.hpp"
#include "game/trend.hpp"

namespace mg::plain {
namespace {

class EvolutionaryEngine final : public Engine {
 public:
  explicit EvolutionaryEngine(const EngineSetup& setup)
      : model_(setup.model),
        referee_(model_, setup.runs[0].seed),
        trend_(model_, setup.schedule, setup.runs[0].seed),
        mutator_(model_, setup.runs[0].seed),
        whims_(words_of(model_) * word_agents / 4, setup.runs[0].seed),
        fine_bits_(setup.runs[0].seed),
        scores_(model_.agents) {
    for (int i = 0; i < model_.agents; ++i) p_.push_back(mutator_.first());
  }

  void play(int steps, bool /*keep_choices*/) override {
    for (int t = 0; t < steps; ++t) log_[t] = play_step().bits;
  }
  Trace trace(std::size_t /*run*/) const override { return {log_.data()}; }
  void start_measuring() override {
    histogram_ = {};
    measured_ = 0;
  }
  AgentTotals totals(std::size_t /*run*/) const override {
    return {.frozen = std::nullopt, .p_histogram = histogram_.fractions()};
  }

 private:
  /// 31 bits: a byte of a whim, read as signed and counted from -128, then fine bits.
  std::int32_t uniform(int i) const {
    const std::uint32_t top = (whims_[i / 4] >> 8 * (i % 4) & 0xff) ^ 0x80;
    return static_cast<std::int32_t>(top << p_fine_bits | fine_bits_(step_, i) >> (32 - p_fine_bits));
  }

  Step play_step() {
    if (measured_++ % PHistogram::interval == 0) histogram_.observe(p_);
    const std::uint32_t history = referee_.history();
    std::int8_t& trend = trend_.after(history);
    whims_.redraw();
    const auto action = [&](int i) { return uniform(i) < p_[i] ? trend : -trend; };

    int attendance = 0;
    for (int i = 0; i < model_.agents; ++i) attendance += action(i);
    const int winner = referee_.close_step(attendance);

    for (int i = 0; i < model_.agents; ++i) {
      scores_[i] += action(i) == winner ? 1 : -1;
      if (scores_[i] < lowest_safe_score_) {
        scores_[i] = 0;
        p_[i] = mutator_.redraw(p_[i]);
      }
    }
    trend = static_cast<std::int8_t>(winner);
    ++step_;
    return Step::of(history, attendance, winner);
  }

  const Model& model_;
  const std::int64_t lowest_safe_score_ = lowest_safe_score(model_);
  Referee referee_;
  Trend trend_;
  Mutator mutator_;
  Whims whims_;
  FineBits fine_bits_;
  std::uint64_t step_ = 0, measured_ = 0;
  std::vector<std::int32_t> p_;
  std::vector<std::int64_t> scores_;
  PHistogram histogram_;
  std::array<std::uint64_t, block_steps> log_{};
};

}  // namespace

std::unique_ptr<Engine> make_evolutionary_engine(const EngineSetup& setup) {
  return std::make_unique<EvolutionaryEngine>(setup);
}

}  // namespace mg::plain
