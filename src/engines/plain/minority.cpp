// The Minority Game of the paper's Section 2, one agent and one strategy at a time, with its variants.
// This is the definition: the vector engines are tested to give the same bits.
#include <algorithm>
#include <bit>
#include <type_traits>

#include "engines/own_rule.hpp"
#include "engines/plain/block_log.hpp"
#include "engines/plain/engines.hpp"
#include "engines/plain/neighbourhoods.hpp"
#include "engines/plain/no_own_rule.hpp"
#include "engines/plain/random_choice.hpp"
#include "model/rules/history.hpp"
#include "model/rules/winner.hpp"

namespace mg::plain {
namespace {

/// `Own` is NoOwnRule, or OwnRule for an own game. It may revise the result of each part of a step.
template <class Own>
class MinorityEngine final : public Engine {
  using Score = typename Own::Score;

 public:
  explicit MinorityEngine(const EngineSetup& setup)
      : model_(setup.model),
        omega_(model_, setup.runs[0].disorder),
        own_(setup, omega_),
        state_(own_.start(setup)),
        window_(model_, setup.schedule, std::exchange(state_.window, {})),
        thermal_draws_(model_, setup.runs[0].seed) {
    for (const std::int64_t bits : std::exchange(state_.scores, {}))
      scores_.push_back(std::bit_cast<Score>(bits));
    for (int i = 0; i < model_.agents; ++i) is_thermal_.push_back(is_thermal_agent(model_, i));
    measured_.only_best_slots.resize(model_.agents, GameState::none_yet);
    if (model_.is_on_network()) neighbourhoods_.emplace(model_, setup.runs[0], omega_);
    if (impact_ != 0)
      state_.window_actions.resize(HorizonWindow::length(model_, setup.schedule) * model_.agents);
    if constexpr (std::is_same_v<Own, OwnRule>) {
      own_.attach({scores_.data(), model_.strategies, 1, actions_.data(), [this](int i) {
                     return acted_on_[i] == nothing ? -1 : acted_on_[i] % model_.strategies;
                   }});
    }
  }

  int play(int steps, bool keep_choices) override {
    log_.clear();
    for (int t = 0; t < steps; ++t, ++state_.step) {
      play_step();
      if (keep_choices) log_.add_choices(acted_on_);
      if (keeps_winners_) log_.add_winners([&](int i) { return actions_[i]; });
    }
    return steps;
  }

  Trace trace(std::size_t /*run*/) const override { return log_.trace(); }

  void start_measuring() override {
    measured_ = {std::vector(model_.agents, GameState::none_yet)};
    own_.start_measuring();
  }

  void record_step(std::size_t /*run*/, std::span<double> values) const override { own_.record_step(values); }

  AgentTotals totals(std::size_t /*run*/) const override {
    const auto frozen = model_.agents - std::ranges::count(measured_.only_best_slots, GameState::several);
    return {neighbourhoods_ ? std::nullopt : std::optional(frozen),
            measured_.sat_out,
            measured_.alloy_wins,
            {},
            own_.report()};
  }

  GameState save(std::size_t /*run*/) const override {
    GameState state = state_;
    for (const Score score : scores_) state.scores.push_back(std::bit_cast<std::int64_t>(score));
    state.window = window_.oldest_first();
    own_.save(state);
    return state;
  }

 private:
  void play_step() {
    GameState::Shared& shared = state_.shared;
    const std::uint32_t history = shared.history;

    // Choose the strategies.
    if (may_play_worst_) thermal_draws_.redraw(state_.step, state_.choice_draws);
    if (uses_boltzmann_weights_) draw_uniforms(uniforms_, state_.choice_draws);
    for (int i = 0; i < model_.agents; ++i) shortlist(i, choices_[i]);
    if (neighbourhoods_) {
      neighbourhoods_->choose(choices_, state_, acted_on_);
    } else {
      ties_.break_ties(choices_, state_.tie_coins);
      for (int i = 0; i < model_.agents; ++i) acted_on_[i] = choices_[i].empty() ? nothing : choices_[i][0];
    }

    // Act, and decide the winner.
    int attendance = 0, players = 0;  // A = n1 - n0, Eq. 1
    for (int i = 0; i < model_.agents; ++i) {
      attendance += actions_[i] = own_.action(i, history, answer_acted_on(i, history));
      players += actions_[i] != 0;
      if (actions_[i] == 0) acted_on_[i] = nothing;
    }
    const int excess = excess_of(model_, attendance, players);
    const int winner = winner_by_sign(own_.winner(attendance, minority_of(excess)), shared.deadlock_coins);
    const Step step = Step::of(history, attendance, winner);

    // Update the scores.
    const std::uint32_t previous = std::exchange(state_.previous_history, history);
    const Step paid =
        paid_step(model_.payoff, step, excess, state_.step > 0 ? std::optional(previous) : std::nullopt);
    pay(step, paid, window_.push(paid));
    if (neighbourhoods_) neighbourhoods_->credit_predictions(step, state_);

    // Advance the history.
    shared.history = own_.next_history(step, history_rule_.next(history, winner, shared.history_draws));
    own_.after_step(step, state_.step + 1, shared.history);

    measured_.sat_out += model_.agents - players;
    for (int i = 0; i < model_.agents; ++i)
      measured_.alloy_wins += in_alloy(model_, i) && actions_[i] == winner;
    log_.add(step, paid);
  }

  /// Lists the strategies that the agent would play: normally those with the best score.
  void shortlist(int i, Candidates& slots) {
    const std::span<const Score> scores =
        neighbourhoods_ ? neighbourhoods_->scores_in_reach(i, scores_) : scores_of(i);
    const auto [worst, best] = std::ranges::minmax(scores);
    list_scoring(best, scores, slots);
    note_best_slots(measured_.only_best_slots[i], slots);

    if (is_thermal_[i] && may_play_worst_ && thermal_draws_[i] < thermal_rule_.chance(best - worst))
      list_scoring(worst, scores, slots);
    if (is_thermal_[i] && uses_boltzmann_weights_)
      slots = {boltzmann_choice(scores, halvings_, uniforms_[i])};
    if (best <= threshold_ + static_cast<Score>(cost_ * state_.step)) slots.clear();
    if (is_producer(model_, i)) slots = {0};
    own_.shortlist(i, scores, slots);
  }

  int answer_acted_on(int i, std::uint32_t history) const {
    const int strategy = acted_on_[i], slots = model_.strategies;
    if (strategy == nothing) return 0;
    return neighbourhoods_ ? omega_.answer(strategy / slots, strategy % slots, history)
                           : omega_.answer(i, strategy, history);
  }

  /// Every strategy is scored, played or not. The payoff of a step that leaves the horizon is subtracted.
  void pay(Step step, Step paid, std::optional<Step> expired) {
    for (int i = 0; i < model_.agents; ++i) {
      const int expired_action = replace_action_in_window(i);
      for (int slot = 0; slot < model_.strategies; ++slot) {
        const int answer = omega_.answer(i, slot, paid.history());
        std::int64_t gain = gain_of(answer, paid, actions_[i]);
        if (expired) gain -= gain_of(omega_.answer(i, slot, expired->history()), *expired, expired_action);
        Score& score = scores_of(i)[slot];
        score = own_.rescore({i, slot, answer, actions_[i]}, step, score, i < first_majority_ ? gain : -gain);
      }
    }
  }

  /// With impact it is -a (A - η (a_i - a)), for the answer a of a strategy whose holder played a_i.
  std::int64_t gain_of(int answer, Step paid, int action) const {
    return answer * (unit_ * payoff_in_points(model_.payoff, paid) + impact_ * (action - answer));
  }

  /// Returns what the agent did at the step that leaves the horizon, which only impact needs.
  int replace_action_in_window(int i) {
    std::vector<std::int8_t>& kept = state_.window_actions;
    if (kept.empty()) return 0;
    return std::exchange(kept[(state_.step * model_.agents + i) % kept.size()],
                         static_cast<std::int8_t>(actions_[i]));
  }

  std::span<Score> scores_of(std::size_t i) {
    return std::span(scores_).subspan(i * model_.strategies, model_.strategies);
  }

  static void list_scoring(Score wanted, std::span<const Score> scores, Candidates& slots) {
    slots.clear();
    for (int slot = 0; slot < std::ssize(scores); ++slot) {
      if (scores[slot] == wanted) slots.push_back(slot);
    }
  }

  static void note_best_slots(std::int16_t& only_best_slot, const Candidates& best) {
    const bool unchanged =
        best.size() == 1 && (only_best_slot == best[0] || only_best_slot == GameState::none_yet);
    only_best_slot = unchanged ? static_cast<std::int16_t>(best[0]) : GameState::several;
  }

  // The rules.
  const Model& model_;
  HeldStrategies omega_;
  Own own_;
  const std::int64_t unit_ = score_unit(model_), cost_ = cost_in_units(model_),
                     impact_ = impact_in_units(model_);
  const int first_majority_ = first_majority_agent(model_);
  const Score threshold_ = Own::threshold(model_);
  const bool may_play_worst_ = ThermalRule::applies_to(model_);
  const bool uses_boltzmann_weights_ = model_.is_thermal() && !may_play_worst_;
  const ThermalRule thermal_rule_{model_};
  const float halvings_ = boltzmann::halvings_per_unit(model_);
  const HistoryRule history_rule_{model_};
  std::vector<bool> is_thermal_;
  std::optional<Neighbourhoods<Score>> neighbourhoods_;

  // The run. Its scores and its window are moved out of the state.
  GameState state_;
  GameState::Measured& measured_ = state_.measured;
  std::vector<Score> scores_;
  HorizonWindow window_;

  // The step.
  TieBreaker ties_{model_};
  ThermalDraws thermal_draws_;
  std::vector<std::uint32_t> uniforms_ = std::vector<std::uint32_t>(words_of(model_) * word_agents);
  std::vector<Candidates> choices_ = std::vector<Candidates>(model_.agents);
  std::vector<int> actions_ = std::vector<int>(model_.agents);
  /// A slot of the agent's own, or on a network any strategy; see neighbourhoods.hpp.
  std::vector<std::int32_t> acted_on_ = std::vector<std::int32_t>(model_.agents);
  BlockLog log_{model_};
};

}  // namespace

std::unique_ptr<Engine> make_minority_engine(const EngineSetup& setup) {
  if (setup.model.own_game) return std::make_unique<MinorityEngine<OwnRule>>(setup);
  return std::make_unique<MinorityEngine<NoOwnRule>>(setup);
}

}  // namespace mg::plain
