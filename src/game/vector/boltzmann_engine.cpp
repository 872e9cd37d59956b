// Agents who weigh all their strategies by a temperature: plain/minority.cpp's step, 64 agents at a time.
#include <algorithm>
#include <array>
#include <vector>

#include "game/engine.hpp"
#include "game/vector/answer_rows.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "game/vector/boltzmann_engine.cpp"
#include <hwy/foreach_target.h>

#include "game/vector/boltzmann_agents-inl.hpp"
#include "game/vector/ties-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {
namespace {

using OneWordTag = hn::CappedTag<std::uint64_t, 1>;
using OneWord = hn::Vec<OneWordTag>;

template <std::size_t FixedSlots>
class BoltzmannEngine final : public Engine {
 public:
  explicit BoltzmannEngine(const EngineSetup& setup)
      : model_(setup.model),
        agents_(model_, setup.runs[0].disorder),
        answers_(model_, setup.schedule, setup.runs[0].disorder),
        referee_(model_, setup.runs[0].seed),
        window_(model_, setup.schedule),
        whims_(words_ * word_agents, setup.runs),
        groups_(words_),
        has_led_(words_ * slots()),
        marks_(2 * slots()),
        candidates_(2 * slots()) {
    for (std::size_t word = 0; word < words_; ++word) {
      Group& group = groups_[word];
      group.present = agents_below(model_.agents, word);
      group.alloy = group.present & ~agents_below(model_.agents - model_.alloy_agents, word);
      group.thermal = thermal_agents(model_, word);
      group.coins.open(
          [&](std::size_t /*lane*/) { return open_stream(setup.runs[0].seed, Stream::ties, word); });
    }
  }

  void play(int steps, bool keep_choices) override {
    if (keep_choices) choices_.resize(block_steps * slots() * words_);
    for (int t = 0; t < steps; ++t)
      log_[t] = play_step(keep_choices ? &choices_[t * slots() * words_] : nullptr).bits;
  }

  Trace trace(std::size_t /*run*/) const override { return {log_.data(), 1, choices_.data(), words_}; }

  void start_measuring() override {
    totals_ = {};
    std::ranges::fill(has_led_, 0);
  }

  AgentTotals totals(std::size_t /*run*/) const override {
    std::int64_t frozen = 0;
    for (std::size_t word = 0; word < words_; ++word) {
      CandidateCount<OneWordTag> leaders;
      for (std::size_t slot = 0; slot < slots(); ++slot)
        leaders.add(hn::Set(OneWordTag(), has_led_[word * slots() + slot]));
      frozen += count(groups_[word].present & ~hn::GetLane(leaders.two));
    }
    return {frozen, totals_.sat_out, totals_.alloy_wins};
  }

 private:
  /// A word of agents.
  struct Group {
    LaneGenerator<OneWordTag> coins;
    std::uint64_t present, thermal, alloy;
  };

  static HWY_INLINE int count(std::uint64_t agents) { return __builtin_popcountll(agents); }
  std::size_t slots() const { return agents_.slots(); }

  HWY_INLINE Step play_step(std::uint64_t* choices) {
    const std::uint32_t history = referee_.history();
    const std::uint64_t* row = answers_.row(history);
    whims_.redraw();

    int players = 0, ones = 0, alloy_players = 0, alloy_ones = 0;
    for (std::size_t word = 0; word < words_; ++word) {
      OneWord registers[2 * FixedSlots + 1];
      OneWord* chosen = FixedSlots > 0 ? registers : candidates_.data();
      Group& group = groups_[word];
      const std::uint64_t playing = shortlist(word, chosen);
      break_ties<OneWordTag>(chosen, chosen + slots(), slots(), group.coins);
      std::uint64_t action = 0;
      for (std::size_t slot = 0; slot < slots(); ++slot) {
        action |= hn::GetLane(chosen[slot]) & row[word * slots() + slot];
        if (choices) choices[slot * words_ + word] = hn::GetLane(chosen[slot]);
      }
      players += count(playing);
      ones += count(action);
      alloy_players += count(playing & group.alloy);
      alloy_ones += count(action & group.alloy);
    }
    const int attendance = 2 * ones - players;
    const int winner = referee_.close_step(attendance);

    const Reward reward{history, unit_ * payoff_in_points(model_.payoff, attendance, winner)};
    const Reward expired = window_.push(reward);
    agents_.pay(row, words_, reward.payoff);
    if (expired.payoff != 0) agents_.pay(answers_.row(expired.history), words_, -expired.payoff);

    totals_.sat_out += model_.agents - players;
    totals_.alloy_wins += (alloy_players + winner * (2 * alloy_ones - alloy_players)) / 2;
    return Step::of(history, attendance, winner);
  }

  /// Marks the strategies that a word's agents would play, and returns the agents who do not sit out.
  HWY_INLINE std::uint64_t shortlist(std::size_t word, OneWord* candidates) {
    const std::size_t slots = this->slots();
    std::array<std::uint64_t, 2 * FixedSlots> registers{};
    std::uint64_t* best = FixedSlots > 0 ? registers.data() : marks_.data();
    std::uint64_t* drawn = best + slots;
    agents_.find_best(word, best);
    agents_.draw_boltzmann(word, whims_, drawn);

    const std::uint64_t thermal = groups_[word].thermal;
    std::uint64_t playing = groups_[word].present;
    if (model_.threshold) playing &= agents_.above_threshold(word);

    for (std::size_t slot = 0; slot < slots; ++slot) {
      has_led_[word * slots + slot] |= best[slot];
      candidates[slot] = hn::Set(OneWordTag(), playing & ((best[slot] & ~thermal) | (drawn[slot] & thermal)));
    }
    return playing;
  }

  const Model& model_;
  const std::size_t words_ = words_of(model_);
  const std::int64_t unit_ = score_unit(model_);
  BoltzmannAgents<FixedSlots> agents_;
  AnswerRows answers_;
  Referee referee_;
  RewardWindow window_;
  LaneWhims whims_;
  AlignedArray<Group> groups_;
  std::vector<std::uint64_t> has_led_, marks_, choices_;
  AlignedArray<OneWord> candidates_;
  AgentTotals totals_;
  std::array<std::uint64_t, block_steps> log_{};
};

}  // namespace

std::unique_ptr<Engine> make_boltzmann_engine(const EngineSetup& setup) {
  if (setup.model.strategies == 2) return std::make_unique<BoltzmannEngine<2>>(setup);
  return std::make_unique<BoltzmannEngine<0>>(setup);
}

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
