// The general engine for a temperature, where agents draw from the Boltzmann weights of all their strategies.
// It plays the step of plain/minority.cpp for 64 agents at a time.
//
// It holds one run. If a score could overflow its 32 bits in the next step, it stops early and the plain
// engine takes over.
#include <algorithm>
#include <array>
#include <vector>

#include "engines/engine.hpp"
#include "engines/shared_history.hpp"
#include "engines/vector/common/answer_rows.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engines/vector/boltzmann/boltzmann_engine.cpp"
#include <hwy/foreach_target.h>

#include "engines/vector/boltzmann/boltzmann_agents-inl.hpp"
#include "engines/vector/common/ties-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {
namespace {

using OneWordTag = hn::CappedTag<std::uint64_t, 1>;
using OneWord = hn::Vec<OneWordTag>;

template <std::size_t FixedSlots>
class BoltzmannEngine final : public Engine {
 public:
  BoltzmannEngine(const EngineSetup& setup, const GameState& state)
      : model_(setup.model),
        step_(state.step),
        agents_(model_, state.scores),
        answers_(model_, setup.schedule, setup.runs[0].disorder),
        shared_history_{model_, state.shared},
        window_(model_, setup.schedule, state.window),
        totals_{.frozen = std::nullopt,
                .sat_out = state.measured.sat_out,
                .alloy_wins = state.measured.alloy_wins} {
    uniforms_.load(0, state.choice_draws);
    for (std::size_t word = 0; word < words_; ++word) {
      AgentWord& agents = agent_words_[word];
      agents.present = agents_below(model_.agents, word);
      agents.alloy = agents.present & ~agents_below(model_.agents - model_.alloy_agents, word);
      agents.thermal = thermal_agents(model_, word);
      agents.coins.load([&](std::size_t /*lane*/) { return state.tie_coins[word]; });
    }
    for (std::size_t agent = 0; agent < state.measured.only_best_slots.size(); ++agent) {
      for (std::size_t slot = 0; slot < slots(); ++slot)
        has_been_best_[agent / word_agents * slots() + slot] |=
            std::uint64_t{has_been_best(state, agent, slot)} << agent % word_agents;
    }
  }

  int play(int steps, bool keep_choices) override {
    if (keep_choices) choices_.resize(block_steps * slots() * words_);
    int t = 0;
    winners_.clear();
    for (; t < steps && agents_.can_change_by(largest_move_); ++t, ++step_) {
      const Step step = play_step(keep_choices ? &choices_[t * slots() * words_] : nullptr);
      log_[t] = step.bits;
      for (std::size_t word = 0; keeps_winners_ && word < words_; ++word)
        winners_.push_back(agent_words_[word].ones ^ (step.winner() > 0 ? 0 : agent_words_[word].playing));
    }
    return t;
  }

  Trace trace(std::size_t /*run*/) const override {
    return {log_.data(), 1, choices_.data(), words_, winners_.data()};
  }

  void start_measuring() override {
    totals_ = {};
    std::ranges::fill(has_been_best_, 0);
  }

  AgentTotals totals(std::size_t /*run*/) const override {
    std::int64_t frozen = 0;
    for (std::size_t word = 0; word < words_; ++word) {
      CandidateCount<OneWordTag> leaders;
      for (std::size_t slot = 0; slot < slots(); ++slot)
        leaders.add(hn::Set(OneWordTag(), has_been_best_[word * slots() + slot]));
      frozen += count(agent_words_[word].present & ~hn::GetLane(leaders.two));
    }
    return {frozen, totals_.sat_out, totals_.alloy_wins};
  }

  GameState save(std::size_t /*run*/) const override {
    GameState state;
    state.step = step_;
    state.shared = shared_history_.shared;
    state.choice_draws = uniforms_.save(0);
    state.window = window_.oldest_first();
    state.measured = {.sat_out = totals_.sat_out, .alloy_wins = totals_.alloy_wins};
    for (std::size_t word = 0; word < words_; ++word)
      state.tie_coins.push_back(agent_words_[word].coins.in_lane(0));
    for (int agent = 0; agent < model_.agents; ++agent) {
      for (std::size_t slot = 0; slot < slots(); ++slot) state.scores.push_back(agents_.score(agent, slot));
      state.measured.only_best_slots.push_back(only_best_slot(slots(), [&](std::size_t slot) {
        return (has_been_best_[agent / word_agents * slots() + slot] >> agent % word_agents & 1) != 0;
      }));
    }
    return state;
  }

 private:
  struct AgentWord {
    LaneGenerator<OneWordTag> coins;
    std::uint64_t present, thermal, alloy;
    std::uint64_t playing, ones;  // of the last step
  };

  static HWY_INLINE int count(std::uint64_t agents) { return __builtin_popcountll(agents); }
  std::size_t slots() const { return agents_.slots(); }

  HWY_INLINE Step play_step(std::uint64_t* choices) {
    const std::uint64_t* row = answers_.row(shared_history_.history());
    uniforms_.redraw();

    int players = 0, ones = 0, alloy_players = 0, alloy_ones = 0;
    for (std::size_t word = 0; word < words_; ++word) {
      OneWord registers[2 * FixedSlots + 1];
      OneWord* chosen = FixedSlots > 0 ? registers : candidates_.data();
      AgentWord& agents = agent_words_[word];
      const std::uint64_t playing = find_candidates(word, chosen);
      break_ties<OneWordTag>(chosen, chosen + slots(), slots(), agents.coins);
      std::uint64_t action = 0;
      for (std::size_t slot = 0; slot < slots(); ++slot) {
        action |= hn::GetLane(chosen[slot]) & row[word * slots() + slot];
        if (choices) choices[slot * words_ + word] = hn::GetLane(chosen[slot]);
      }
      agents.playing = playing;
      agents.ones = action;
      players += count(playing);
      ones += count(action);
      alloy_players += count(playing & agents.alloy);
      alloy_ones += count(action & agents.alloy);
    }
    const Step step = shared_history_.close_step(2 * ones - players);

    agents_.pay(row, words_, unit_ * payoff_in_points(model_.payoff, step));
    if (const std::optional<Step> expired = window_.push(step))
      agents_.pay(answers_.row(expired->history()), words_,
                  -unit_ * payoff_in_points(model_.payoff, *expired));

    totals_.sat_out += model_.agents - players;
    totals_.alloy_wins += (alloy_players + step.winner() * (2 * alloy_ones - alloy_players)) / 2;
    return step;
  }

  /// Marks the strategies that a word's agents would play, and returns the agents who do not sit out.
  HWY_INLINE std::uint64_t find_candidates(std::size_t word, OneWord* candidates) {
    const std::size_t slots = this->slots();
    std::array<std::uint64_t, 2 * FixedSlots> registers{};
    std::uint64_t* best = FixedSlots > 0 ? registers.data() : marks_.data();
    std::uint64_t* drawn = best + slots;
    agents_.find_best(word, best);
    agents_.draw_slots(word, uniforms_, drawn);

    const std::uint64_t thermal = agent_words_[word].thermal;
    std::uint64_t playing = agent_words_[word].present;
    if (model_.threshold) playing &= agents_.above_threshold(word);

    for (std::size_t slot = 0; slot < slots; ++slot) {
      has_been_best_[word * slots + slot] |= best[slot];
      candidates[slot] = hn::Set(OneWordTag(), playing & ((best[slot] & ~thermal) | (drawn[slot] & thermal)));
    }
    return playing;
  }

  const Model& model_;
  const std::size_t words_ = words_of(model_);
  const std::int64_t unit_ = score_unit(model_);
  const std::int64_t largest_move_ =
      largest_payoff(model_) * (model_.horizon ? 2 : 1);  // of a score in a step
  std::int64_t step_;
  BoltzmannAgents<FixedSlots> agents_;
  AnswerRows answers_;
  SharedHistory shared_history_;
  HorizonWindow window_;
  LaneUniforms uniforms_{words_ * word_agents, 1};
  AlignedArray<AgentWord> agent_words_{words_};
  std::vector<std::uint64_t> has_been_best_ = std::vector<std::uint64_t>(words_ * slots());  // [word][slot]
  std::vector<std::uint64_t> marks_ = std::vector<std::uint64_t>(2 * slots()), choices_, winners_;
  AlignedArray<OneWord> candidates_{2 * slots()};
  AgentTotals totals_;
  std::array<std::uint64_t, block_steps> log_{};
};

}  // namespace

std::unique_ptr<Engine> make_boltzmann_engine(const EngineSetup& setup) {
  const GameState state = setup.state_of(0);
  if (std::ranges::any_of(state.scores,
                          [](std::int64_t score) { return std::abs(score) >= max_boltzmann_score; }))
    return nullptr;
  if (setup.model.strategies == 2) return std::make_unique<BoltzmannEngine<2>>(setup, state);
  return std::make_unique<BoltzmannEngine<0>>(setup, state);
}

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
