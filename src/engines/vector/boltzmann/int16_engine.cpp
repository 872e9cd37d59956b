// The 16-bit engine, for the basic game with a temperature for all agents.
//
// Approximate weights in 16 bits settle nearly every draw, and the exact rule resolves the rest. If a gap
// that still has a weight could overflow 16 bits, the Boltzmann engine plays the run instead.
#include <algorithm>
#include <array>
#include <cstring>
#include <vector>

#include "engines/engine.hpp"
#include "engines/shared_history.hpp"
#include "engines/vector/common/answer_rows.hpp"
#include "engines/vector/common/row_cache.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engines/vector/boltzmann/int16_engine.cpp"
#include <hwy/foreach_target.h>

#include "engines/vector/boltzmann/int16_agents-inl.hpp"
#include "engines/vector/boltzmann/tangent_pairs-inl.hpp"
#include "engines/vector/common/interleaved_engine-inl.hpp"
#include "engines/vector/common/uniforms-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

std::unique_ptr<Engine> make_boltzmann_engine(const EngineSetup& setup);

namespace {

/// One run. `Agents` is Int16Agents or TangentPairs.
template <class Agents>
class Int16Run {
 public:
  Int16Run(const EngineSetup& setup, std::size_t index)
      : Int16Run(setup, setup.runs[index], setup.state_of(index)) {}

  Int16Run(const EngineSetup& setup, const RunSetup& run, const GameState& state)
      : model_(setup.model),
        step_(state.step),
        scores_(model_, state.scores, max_weighted_gap(model_, setup.schedule)),
        agents_(model_, setup.schedule, state),
        answers_(model_, setup.schedule, run.disorder),
        shared_history_{model_, state.shared} {
    uniforms_.load(0, state.choice_draws);
    for (std::size_t column = 0; column < coin_columns_; ++column) {
      coins_[column].load([&](std::size_t lane) {
        return state.tie_coins[std::min(column * word_lanes + lane, words_ - 1)];
      });
    }
  }

  HWY_NOINLINE void start_block(int /*steps*/, bool keeps_choices, bool keeps_winners) {
    if (keeps_choices) choices_.resize(block_steps * slots_ * words_);
    if (keeps_winners) winners_.resize(block_steps * words_);
  }

  /// One phase is enough: the CPU draws the next run's uniform numbers while this run waits for its winner.
  static constexpr int phases = 1;

  template <int Phase>
  HWY_INLINE void play_phase(StepInfo step_info) {
    uniforms_.redraw();
    agents_.compute_weights(scores_);
    const Shorts* const row = rows_.row(shared_history_.history(), [this](Shorts* made) { make_row(made); });
    int ones = 0;
    std::memcpy(&ones, row + scores_.size(), sizeof(ones));
    ones +=
        draws_.draw(scores_, row, uniforms_.as<std::uint32_t>(),
                    agents_.draw_function(scores_, row, Int16Draw::ignored_change(step_info.keeps_choices)));
    const Step step = shared_history_.close_step(2 * ones - model_.agents);
    log_[step_info.index] = step.bits;
    scores_.pay(row, step.winner());
    if (step_info.keeps_choices) log_choices(step_info.index);
    if (step_info.keeps_winners) log_winners(step_info.index, step);
  }

  /// No agent has a tie here, but the plain engine draws tie coins at every step, and the generators must
  /// match it.
  void end_block(int steps) {
    for (std::size_t column = 0; column < coin_columns_; ++column) {
      LaneGenerator<WordTag> coins = coins_[column];
      for (int t = 0; t < steps; ++t) coins.next();
      coins_[column] = coins;
    }
    step_ += steps;
  }

  Trace trace() const { return {log_.data(), 1, choices_.data(), words_, winners_.data()}; }

  void start_measuring() { agents_.reset_leaders(); }

  AgentTotals totals() const {
    std::int64_t frozen = 0;
    for (int agent = 0; agent < model_.agents; ++agent)
      frozen += only_best_slot_of(agent) != GameState::several;
    return {frozen};
  }

  GameState save() const {
    GameState state;
    state.step = step_;
    state.shared = shared_history_.shared;
    state.choice_draws = uniforms_.save(0);
    for (std::size_t word = 0; word < words_; ++word)
      state.tie_coins.push_back(coins_[word / word_lanes].in_lane(word % word_lanes));
    for (int agent = 0; agent < model_.agents; ++agent) {
      for (std::size_t slot = 0; slot < slots_; ++slot) state.scores.push_back(scores_.score(agent, slot));
      state.measured.only_best_slots.push_back(only_best_slot_of(agent));
    }
    return state;
  }

 private:
  /// A row ends with an int: the number of agents whose first slot answers +1.
  static constexpr std::size_t count_vectors = (sizeof(int) + sizeof(Shorts) - 1) / sizeof(Shorts);

  std::int16_t only_best_slot_of(std::size_t agent) const {
    return only_best_slot(slots_, [&](std::size_t slot) { return agents_.has_been_best(agent, slot); });
  }

  HWY_NOINLINE void make_row(Shorts* row) {
    const std::size_t slots = slots_;
    const std::uint64_t* answers = answers_.row(shared_history_.history());
    for (std::size_t first = 0, end = model_.agents; first < end; first += short_lanes) {
      const auto minus_ones = [&](std::size_t slot) HWY_ATTR {
        return hn::VecFromMask(
            ShortTag(), to_mask<ShortTag>(answers[first / word_agents * slots + slot], first % word_agents));
      };
      const Shorts of_first = minus_ones(0);
      for (std::size_t slot = 1; slot < slots; ++slot) *row++ = of_first - minus_ones(slot);
    }
    int ones = 0;
    for (std::size_t word = 0; word < words_; ++word) ones += __builtin_popcountll(answers[word * slots]);
    std::memcpy(static_cast<void*>(row), &ones, sizeof(ones));
  }

  HWY_NOINLINE void log_choices(std::size_t step) {
    std::uint64_t* choices = &choices_[step * slots_ * words_];
    for (std::size_t slot = 0; slot < slots_; ++slot) {
      for (std::size_t word = 0; word < words_; ++word)
        *choices++ = draws_.agents_that_drew(slot, word) & agents_below(model_.agents, word);
    }
  }

  HWY_NOINLINE void log_winners(std::size_t t, Step step) {
    const std::uint64_t* answers = answers_.row(step.history());
    for (std::size_t word = 0; word < words_; ++word) {
      std::uint64_t ones = 0;
      for (std::size_t slot = 0; slot < slots_; ++slot)
        ones |= draws_.agents_that_drew(slot, word) & *answers++;
      winners_[t * words_ + word] = ones ^ (step.winner() > 0 ? 0 : agents_below(model_.agents, word));
    }
  }

  const Model& model_;
  const std::size_t slots_ = model_.strategies, words_ = words_of(model_),
                    coin_columns_ = vectors_for(words_, word_lanes);
  std::int64_t step_;
  Int16Scores scores_;
  Agents agents_;
  Int16Draws draws_{model_, agents_.safe_margin()};
  AnswerRows answers_;
  RowCache<Shorts> rows_{static_cast<std::size_t>(model_.histories()), scores_.size() + count_vectors,
                         int16_rows_are_tabled(model_)};
  SharedHistory shared_history_;
  LaneUniforms uniforms_{words_ * word_agents, 1};
  AlignedArray<LaneGenerator<WordTag>> coins_{coin_columns_};
  std::vector<std::uint64_t> choices_, winners_;
  std::array<std::uint64_t, block_steps> log_{};
};

}  // namespace

std::unique_ptr<Engine> make_int16_engine(const EngineSetup& setup) {
  if (max_weighted_gap(setup.model, setup.schedule) > max_int16_gap) return make_boltzmann_engine(setup);
  switch (setup.model.strategies) {
    case 2: return std::make_unique<InterleavedEngine<Int16Run<TangentPairs>>>(setup);
    case 3: return std::make_unique<InterleavedEngine<Int16Run<Int16Agents<3>>>>(setup);
    case 4: return std::make_unique<InterleavedEngine<Int16Run<Int16Agents<4>>>>(setup);
    default: return std::make_unique<InterleavedEngine<Int16Run<Int16Agents<0>>>>(setup);
  }
}

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
