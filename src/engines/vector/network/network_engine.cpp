// The engine for agents on a network. It plays the rules of plain/neighbourhoods.hpp.
//
// With shared strategies, a step has one round, in which each agent picks the best strategy in its
// neighbourhood. With advice it has two: each agent picks its own best strategy as its prediction, and then
// follows the best predictor in its neighbourhood. A score is stored as the strategy's wins, (score + steps)
// / 2.
#include <vector>

#include "engines/engine.hpp"
#include "engines/shared_history.hpp"
#include "engines/vector/common/answer_rows.hpp"
#include "engines/vector/common/row_cache.hpp"
#include "model/network.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engines/vector/network/network_engine.cpp"
#include <hwy/foreach_target.h>

#include "engines/vector/common/interleaved_engine-inl.hpp"
#include "engines/vector/common/uniforms-inl.hpp"
#include "engines/vector/network/best_candidate-inl.hpp"
#include "engines/vector/network/own_pairs-inl.hpp"
#include "engines/vector/network/predictors-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {
namespace {

/// One run. `Strategies` plays the first round, and is BestCandidates or OwnPairs.
template <class Strategies, bool Advises>
class NetworkRun {
 public:
  NetworkRun(const EngineSetup& setup, std::size_t index)
      : model_(setup.model),
        state_(setup.state_of(index)),
        network_(model_.agents, setup.runs[index].disorder.links()),
        draws_(model_, setup.runs[index].seed),
        strategies_(CandidateLayout(network_, slots_, Advises), setup.schedule.total_steps()),
        answers_(model_, setup.schedule, setup.runs[index].disorder),
        rows_(model_.histories(), strategies_.columns(),
              network_rows_are_tabled(model_, setup.schedule,
                                      static_cast<double>(strategies_.columns() * column_bytes))) {
    uniforms_.load(0, state_.neighbourhood_draws);
    strategies_.load([&](Candidate held) { return (state_.scores[number_of(held)] + state_.step) / 2; });
    if constexpr (Advises) predictors_.emplace(network_, state_.correct_predictions);
  }

  HWY_NOINLINE void start_block(int steps, bool keeps_choices, bool keeps_winners) {
    acted_on_.resize(keeps_choices ? steps * agents_ : 0);
    winners_.resize(keeps_winners ? steps * words_ : 0);
  }

  /// The phases are: pick strategies, pick predictors (only under advice), and pay.
  static constexpr int phases = Advises ? 3 : 2;

  template <int Phase>
  HWY_INLINE void play_phase(StepInfo step_info) {
    if constexpr (Phase == 0) {
      uniforms_.redraw();
      row_ = rows_.row(shared_history_.history(), [this](Words* made) { make_row(made); });
      if constexpr (Advises) {
        strategies_.decide(row_, strategy_draws_);
      } else {
        close_step(step_info, strategies_.decide(row_, strategy_draws_));
      }
    } else if constexpr (Phase == phases - 1) {
      finish_step(step_info);
    } else {
      close_step(step_info, predictors_->decide(strategies_.actions(), predictor_draws_));
    }
  }

  void end_block(int steps) {
    strategies_.end_block(steps);
    if constexpr (Advises) predictors_->end_block();
  }

  Trace trace() const {
    return {log_.data(), 1, nullptr, words_, winners_.data(), acted_on_.empty() ? nullptr : acted_on_.data(),
            agents_};
  }

  void start_measuring() {}
  AgentTotals totals() const { return {}; }

  GameState save() const {
    GameState state = state_;
    state.shared = shared_history_.shared;
    state.neighbourhood_draws = uniforms_.save(0);
    for (std::size_t agent = 0; agent < agents_; ++agent) {
      for (std::size_t slot = 0; slot < slots_; ++slot)
        state.scores[number_of({agent, slot})] = 2 * strategies_.wins_of({agent, slot}) - state.step;
      if constexpr (Advises) state.correct_predictions[agent] = predictors_->correct_predictions(agent);
    }
    return state;
  }

 private:
  std::size_t number_of(Candidate held) const { return held.agent * slots_ + held.slot; }

  HWY_INLINE void close_step(StepInfo step_info, int ones) {
    log_[step_info.index] = shared_history_.close_step(2 * ones - model_.agents).bits;
  }

  HWY_INLINE void finish_step(StepInfo step_info) {
    const std::size_t option = log_[step_info.index] >> Step::option_shift & 1;
    if (step_info.keeps_choices) log_choices(step_info.index, row_);
    if (step_info.keeps_winners) log_winners(step_info.index, option);
    strategies_.pay(row_, option);
    if constexpr (Advises) predictors_->pay(option);
    ++state_.step;
  }

  HWY_NOINLINE void make_row(Words* row) { row_maker_.copy(answers_.row(shared_history_.history()), row); }

  HWY_NOINLINE void log_choices(std::size_t step, const Words* row) {
    std::int32_t* const acted_on = &acted_on_[step * agents_];
    std::int32_t* const picks = Advises ? picks_.data() : acted_on;
    for (std::size_t node = 0; node < agents_; ++node) {
      picks[network_.agents_by_node()[node]] =
          static_cast<std::int32_t>(number_of(strategies_.drawn_at(node, row, strategy_draws_)));
    }
    for (std::size_t node = 0; Advises && node < agents_; ++node) {
      acted_on[network_.agents_by_node()[node]] = picks[predictors_->followed_at(node, predictor_draws_)];
    }
  }

  HWY_NOINLINE void log_winners(std::size_t step, std::size_t option) {
    if (!nodes_to_agents_) {
      nodes_to_agents_.emplace(words_, vectors_for(words_, word_lanes), [this](std::size_t agent) {
        return agent < agents_ ? std::optional(network_.node_of(agent)) : std::nullopt;
      });
    }
    nodes_to_agents_->copy(Advises ? predictors_->actions() : strategies_.actions(), ones_.data());
    for (std::size_t word = 0; word < words_; ++word) {
      const std::uint64_t ones = lane_of(ones_[word / word_lanes], word % word_lanes);
      winners_[step * words_ + word] = (option == 1 ? ones : ~ones) & agents_below(model_.agents, word);
    }
  }

  const Model& model_;
  const std::size_t agents_ = model_.agents, slots_ = model_.strategies, words_ = words_of(model_);
  GameState state_;  // only its step is kept up to date
  const Network network_;
  const NeighbourhoodDraws draws_;
  SharedHistory shared_history_{model_, state_.shared};
  LaneUniforms uniforms_{draws_.bytes_per_step() / 4, 1};
  const RoundDraws strategy_draws_{draws_, uniforms_, state_.step, NeighbourhoodDraws::strategies},
      predictor_draws_{draws_, uniforms_, state_.step, NeighbourhoodDraws::predictors};

  Strategies strategies_;
  std::optional<Predictors> predictors_;
  AnswerRows answers_;
  BitGather row_maker_ = strategies_.row_maker(words_ * slots_, [this](Candidate held) {
    return (held.agent / word_agents * slots_ + held.slot) * word_agents + held.agent % word_agents;
  });
  RowCache<Words> rows_;
  const Words* row_ = nullptr;  // of this step

  std::array<std::uint64_t, block_steps> log_{};
  std::vector<std::int32_t> picks_ = std::vector<std::int32_t>(Advises ? agents_ : 0), acted_on_;
  std::optional<BitGather> nodes_to_agents_;  // reorders bits from nodes to agents
  AlignedArray<Words> ones_{vectors_for(words_, word_lanes)};
  std::vector<std::uint64_t> winners_;
};

}  // namespace

std::unique_ptr<Engine> make_network_engine(const EngineSetup& setup) {
  if (setup.model.shares_strategies())
    return std::make_unique<InterleavedEngine<NetworkRun<BestCandidates, false>>>(setup);
  if (setup.model.strategies == 2)
    return std::make_unique<InterleavedEngine<NetworkRun<OwnPairs, true>>>(setup);
  return std::make_unique<InterleavedEngine<NetworkRun<BestCandidates, true>>>(setup);
}

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
