// The Minority Game of the paper's Section 2, one agent and one strategy at a time, with its variants.
// This is the definition: the vector engines are tested to give the same bits.
#include <algorithm>
#include <array>
#include <numeric>

#include "game/boltzmann.hpp"
#include "game/plain/chance.hpp"
#include "game/plain/engines.hpp"

namespace mg::plain {
namespace {

struct Agent {
  std::vector<std::int64_t> scores;
  std::vector<bool> has_led;  // at some measured step
  bool thermal = false;
};

class MinorityEngine final : public Engine {
 public:
  explicit MinorityEngine(const EngineSetup& setup)
      : model_(setup.model),
        omega_(setup.runs[0].disorder),
        referee_(model_, setup.runs[0].seed),
        ties_(model_, setup.runs[0].seed),
        doubts_(model_, setup.runs[0].seed),
        whims_(words_of(model_) * word_agents, setup.runs[0].seed),
        window_(model_, setup.schedule),
        agents_(model_.agents),
        choices_(model_.agents) {
    const std::int64_t bias = bias_in_units(model_);
    for (int i = 0; i < model_.agents; ++i) {
      for (int slot = 0; slot < model_.strategies; ++slot) {
        agents_[i].scores.push_back(bias * omega_.bias_sign(i, slot));
      }
      agents_[i].has_led.resize(model_.strategies);
      agents_[i].thermal = is_thermal_agent(model_, i);
    }
  }

  void play(int steps, bool keep_choices) override {
    kept_choices_.clear();
    for (int t = 0; t < steps; ++t) {
      log_[t] = play_step().bits;
      if (keep_choices) keep();
    }
  }

  Trace trace(std::size_t /*run*/) const override {
    return {log_.data(), 1, kept_choices_.data(), static_cast<std::size_t>(words_of(model_))};
  }

  void start_measuring() override {
    totals_ = {};
    for (Agent& agent : agents_) agent.has_led.assign(model_.strategies, false);
  }

  AgentTotals totals(std::size_t /*run*/) const override {
    AgentTotals totals = totals_;
    totals.frozen = std::count_if(agents_.begin(), agents_.end(), [](const Agent& agent) {
      return std::count(agent.has_led.begin(), agent.has_led.end(), true) == 1;
    });
    return totals;
  }

 private:
  Step play_step() {
    const std::uint32_t history = referee_.history();

    if (model_.is_thermal()) by_doubt_ ? doubts_.redraw() : whims_.redraw();
    for (int i = 0; i < model_.agents; ++i) shortlist(i, choices_[i]);
    ties_.settle(choices_);

    int attendance = 0;  // A = n1 - n0, Eq. 1
    for (int i = 0; i < model_.agents; ++i) attendance += action(i, history);
    const int winner = referee_.close_step(attendance);

    const Reward reward{history, unit_ * payoff_in_points(model_.payoff, attendance, winner)};
    const Reward expired = window_.push(reward);
    pay(reward);
    if (expired.payoff != 0) pay({expired.history, -expired.payoff});

    for (int i = 0; i < model_.agents; ++i) {
      totals_.sat_out += choices_[i].empty();
      totals_.alloy_wins += in_alloy(model_, i) && action(i, history) == winner;
    }
    return Step::of(history, attendance, winner);
  }

  /// Lists the strategies that the agent would play: as a rule, those with the best score.
  void shortlist(int i, Candidates& slots) {
    Agent& agent = agents_[i];
    const auto [worst, best] = std::ranges::minmax(agent.scores);
    const std::int64_t wanted =
        agent.thermal && by_doubt_ && doubts_[i] < doubt_rule_.limit(best - worst) ? worst : best;
    slots.clear();
    for (int slot = 0; slot < model_.strategies; ++slot) {
      if (agent.scores[slot] == best) agent.has_led[slot] = true;
      if (agent.scores[slot] == wanted) slots.push_back(slot);
    }
    if (agent.thermal && !by_doubt_) slots = {boltzmann_choice(agent, best, whims_[i])};
    if (best <= threshold_) slots.clear();
  }

  int boltzmann_choice(const Agent& agent, std::int64_t best, std::uint32_t whim) const {
    const auto weight = [&](int slot) { return boltzmann::weight(best - agent.scores[slot], halvings_); };
    float total = 0;
    for (int slot = 0; slot < model_.strategies; ++slot) total += weight(slot);
    const float target = boltzmann::fraction(whim) * total;
    float reached = 0;
    for (int slot = 0; slot + 1 < model_.strategies; ++slot) {
      reached += weight(slot);
      if (reached > target) return slot;
    }
    return model_.strategies - 1;
  }

  /// +1 or -1, or 0 for an agent who sits out.
  int action(int i, std::uint32_t history) const {
    return choices_[i].empty() ? 0 : omega_.answer(i, choices_[i][0], history);
  }

  /// Every strategy is scored, played or not.
  void pay(Reward reward) {
    for (int i = 0; i < model_.agents; ++i) {
      for (int slot = 0; slot < model_.strategies; ++slot) {
        agents_[i].scores[slot] += reward.payoff * omega_.answer(i, slot, reward.history);
      }
    }
  }

  void keep() {
    const std::size_t start = kept_choices_.size(), words = words_of(model_);
    kept_choices_.resize(start + model_.strategies * words);
    for (int i = 0; i < model_.agents; ++i) {
      for (const int slot : choices_[i]) {
        kept_choices_[start + slot * words + i / word_agents] |= std::uint64_t{1} << i % word_agents;
      }
    }
  }

  const Model& model_;
  const Disorder& omega_;
  const std::int64_t unit_ = score_unit(model_), threshold_ = threshold_in_units(model_);
  const bool by_doubt_ = DoubtRule::applies_to(model_);
  const DoubtRule doubt_rule_{model_};
  const float halvings_ = boltzmann::halvings_per_unit(model_);
  Referee referee_;
  TieBreaker ties_;
  Doubts doubts_;
  Whims whims_;
  RewardWindow window_;
  std::vector<Agent> agents_;
  std::vector<Candidates> choices_;
  AgentTotals totals_;
  std::array<std::uint64_t, block_steps> log_{};
  std::vector<std::uint64_t> kept_choices_;
};

}  // namespace

std::unique_ptr<Engine> make_minority_engine(const EngineSetup& setup) {
  return std::make_unique<MinorityEngine>(setup);
}

}  // namespace mg::plain
