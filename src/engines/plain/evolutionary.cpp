// The evolutionary game of Johnson, Hui, Jonson and Lo, one agent at a time.
#include <array>

#include "engines/evolving_run.hpp"
#include "engines/plain/block_log.hpp"
#include "engines/plain/engines.hpp"
#include "engines/plain/random_choice.hpp"

namespace mg::plain {
namespace {

class EvolutionaryEngine final : public Engine {
 public:
  explicit EvolutionaryEngine(const EngineSetup& setup)
      : model_(setup.model), schedule_(setup.schedule), state_(setup.state_of(0)), run_(setup, 0, state_) {}

  int play(int steps, bool /*keep_choices*/) override {
    log_.clear();
    for (int t = 0; t < steps; ++t, ++state_.step) play_step();
    return steps;
  }
  Trace trace(std::size_t /*run*/) const override { return log_.trace(); }
  void start_measuring() override {}
  AgentTotals totals(std::size_t /*run*/) const override { return run_.totals(); }

  GameState save(std::size_t /*run*/) const override {
    GameState state = state_;
    run_.save(state);
    return state;
  }

 private:
  void play_step() {
    std::vector<std::int32_t>& p = state_.p;
    if (PHistogram::is_due(schedule_, state_.step)) run_.histogram.observe(p);
    std::int8_t& trend = run_.trend.after(run_.shared_history.history());
    draw_uniforms(uniforms_, state_.choice_draws);
    const auto action = [&](int i) { return uniform(i) < p[i] ? trend : -trend; };

    int attendance = 0;
    for (int i = 0; i < model_.agents; ++i) attendance += action(i);
    const Step step = run_.shared_history.close_step(attendance);
    log_.add(step, step);
    if (keeps_winners_) log_.add_winners(action);

    for (int i = 0; i < model_.agents; ++i) {
      std::int64_t& score = state_.scores[i];
      score += action(i) == step.winner() ? 1 : -1;
      if (score < lowest_safe_score_) {
        score = 0;
        p[i] = run_.mutator.redraw(p[i]);
      }
    }
    trend = static_cast<std::int8_t>(step.winner());
  }

  /// 31 bits: a byte of a uniform number, read as signed and counted from -128, then fine bits.
  std::int32_t uniform(int i) const {
    const std::uint32_t top = (uniforms_[i / 4] >> 8 * (i % 4) & 0xff) ^ 0x80;
    return static_cast<std::int32_t>(top << p_fine_bits |
                                     run_.fine_bits(state_.step, i) >> (32 - p_fine_bits));
  }

  const Model& model_;
  const Schedule& schedule_;
  const std::int64_t lowest_safe_score_ = lowest_safe_score(model_);
  GameState state_;
  EvolvingRun run_;
  std::vector<std::uint32_t> uniforms_ = std::vector<std::uint32_t>(words_of(model_) * word_agents / 4);
  BlockLog log_{model_};
};

}  // namespace

std::unique_ptr<Engine> make_evolutionary_engine(const EngineSetup& setup) {
  return std::make_unique<EvolutionaryEngine>(setup);
}

}  // namespace mg::plain
