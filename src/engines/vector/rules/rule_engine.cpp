// The engine for own games: plain/minority.cpp's step, with each part done for all agents at once.
//
// Which strategies are best, chosen or answer +1 is kept as one bit for each agent. The hooks that concern
// single agents are called by loops in the user's program (mg/detail/compiled_rule.hpp), which work on plain
// arrays. A hook that the rule does not override is skipped, and so are the arrays that only it would need.
#include <algorithm>
#include <array>
#include <bit>
#include <optional>
#include <utility>
#include <vector>

#include "engines/own_rule.hpp"
#include "engines/vector/rules/current_answers.hpp"
#include "engines/vector/rules/thermal_choices.hpp"
#include "engines/vector/rules/word_ties.hpp"
#include "model/rules/history.hpp"
#include "model/rules/payoff.hpp"
#include "model/rules/winner.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engines/vector/rules/rule_engine.cpp"
#include <hwy/foreach_target.h>

#include "engines/vector/rules/payoff_rows-inl.hpp"
#include "engines/vector/rules/recent_wins-inl.hpp"
#include "engines/vector/rules/shortlists-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {
namespace {

/// Whether the user's loops may use AVX2.
constexpr bool wide_loops = HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2;

/// A table of the answers as doubles saves unpacking them, for as long as it fits the second-level cache.
constexpr std::size_t max_answer_table_bytes = 1 << 18;

/// A template argument S is s, or 0 for any s.
class RuleEngine final : public Engine {
 public:
  explicit RuleEngine(const EngineSetup& setup)
      : model_(setup.model),
        held_(model_, setup.runs[0].disorder),
        own_(setup, held_, true),
        state_(own_.start(setup)),
        window_(model_, setup.schedule, std::exchange(state_.window, {})),
        answers_(model_, setup.schedule, setup.runs[0].disorder, held_) {
    load_agents();
    for (std::size_t word = 0; word < layout_.words; ++word)
      reversed_[word] = layout_.agents_in(word) & ~agents_below(first_majority_agent(model_), word);
    if (model_.is_thermal()) thermal_.emplace(model_, setup.runs[0].seed);
    if (rescores_ || model_.horizon || impact_ != 0) payoff_rows_.emplace(layout_);
    if (payoffs_follow_answers_) tabulate_answers(setup.schedule);
    if (scores_are_unseen_wins()) recent_wins_.emplace(layout_, scores_);
    if (hooks_.shortlist) shortlists_.emplace(layout_, scores_, static_cast<double>(unit_), own_);
    own_.attach({scores_.data(), 1, static_cast<std::ptrdiff_t>(scores_.stride()), actions_.data(),
                 [this](int agent) { return slot_played(agent); }});
  }

  int play(int steps, bool keep_choices) override {
    if (keep_choices) choices_.resize(std::max(choices_.size(), steps * chosen_.size()));
    if (keeps_winners_) winners_.resize(std::max(winners_.size(), steps * layout_.words));
    switch (layout_.slots) {
      case 2: play_steps<2>(steps, keep_choices); break;
      case 3: play_steps<3>(steps, keep_choices); break;
      case 4: play_steps<4>(steps, keep_choices); break;
      default: play_steps<0>(steps, keep_choices);
    }
    return steps;
  }

  Trace trace(std::size_t /*run*/) const override {
    return {.steps = steps_.data(),
            .choices = choices_.data(),
            .choice_words = layout_.words,
            .winners = winners_.data(),
            .agents = layout_.agents,
            .payments = recent_wins_ ? nullptr : payments_.data()};
  }

  void start_measuring() override {
    state_.measured = {};
    std::ranges::fill(ever_best_, 0);
    own_.start_measuring();
  }

  AgentTotals totals(std::size_t /*run*/) const override {
    const auto frozen = model_.agents - std::ranges::count(only_best_slots(), GameState::several);
    return {frozen, state_.measured.sat_out, state_.measured.alloy_wins, {}, own_.report()};
  }

  void record_step(std::size_t /*run*/, std::span<double> values) const override { own_.record_step(values); }

  GameState save(std::size_t /*run*/) const override {
    GameState state = state_;
    state.scores.reserve(layout_.agents * layout_.slots);
    for (std::size_t agent = 0; agent < layout_.agents; ++agent) {
      for (std::size_t slot = 0; slot < layout_.slots; ++slot) {
        const double score = recent_wins_ ? recent_wins_->score(agent, slot) : scores_(agent, slot);
        state.scores.push_back(std::bit_cast<std::int64_t>(score));
      }
    }
    state.measured.only_best_slots = only_best_slots();
    state.window = window_.oldest_first();
    own_.save(state);
    return state;
  }

 private:
  struct Turnout {
    int plus = 0, minus = 0;

    void add(ActionBits actions) {
      plus += std::popcount(actions.plus);
      minus += std::popcount(actions.minus);
    }
  };

  template <std::size_t S>
  void play_steps(int steps, bool keep_choices) {
    recent_wins_ ? play_steps<S, true>(steps, keep_choices) : play_steps<S, false>(steps, keep_choices);
  }

  template <std::size_t S, bool CountsWins>
  HWY_NOINLINE void play_steps(int steps, bool keep_choices) {
    GameState::Shared& shared = state_.shared;
    const bool records = keep_choices || keeps_winners_ || model_.alloy_agents > 0;
    const bool has_resource_level = model_.resource.has_value();
    std::uint32_t history = shared.history;
    std::int64_t all_players = 0;
    for (int t = 0; t < steps; ++t, ++state_.step) {
      const std::uint64_t* answers = answers_.row(history);
      Turnout turnout = choose<S>(revises_candidates_ ? revised_candidates() : best_.data(), answers);
      if (needs_actions_) {
        unpack_all_actions();
        if (hooks_.action) turnout = act_by_rule(history);
      }

      const int attendance = turnout.plus - turnout.minus, players = turnout.plus + turnout.minus;
      const int excess = has_resource_level ? excess_of(model_, attendance, players) : attendance;
      const int lean = hooks_.winner ? own_.winner(attendance, minority_of(excess)) : -excess;
      const int winner = winner_by_sign(lean, shared.deadlock_coins);
      const Step step = Step::of(history, attendance, winner);
      steps_[t] = step.bits;
      all_players += players;

      if constexpr (CountsWins) {
        recent_wins_->pay_and_find_best<S>(answers, reversed_.data(), winner, best_.data());
      } else {
        payments_[t] = pay<S>(step, excess, answers).bits;
      }

      history = history_rule_.next(history, winner, shared.history_draws);
      if (hooks_.next_history) history = own_.next_history(step, history);
      if (!CountsWins && hooks_.after_step && own_.after_step(step, state_.step + 1, history))
        scores_.find_best<0>(best_.data());
      if (records) record_agents(t, winner, keep_choices);
    }
    shared.history = history;
    state_.measured.sat_out += std::int64_t{model_.agents} * steps - all_players;
  }

  /// Applies the options and the hook that let an agent play something other than its best.
  HWY_NOINLINE const std::uint64_t* revised_candidates() {
    std::uint64_t* const candidates = chosen_.data();
    if (!has_choice_options_) {
      shortlists_->revise(best_.data(), candidates);
      return candidates;
    }
    std::ranges::copy(best_, candidates);
    if (thermal_) thermal_->revise(state_, scores_.data(), scores_.stride(), candidates);
    for (std::size_t word = 0; (model_.threshold || model_.producers > 0) && word < layout_.words; ++word) {
      const std::uint64_t producers = agents_below(model_.producers, word);
      const double level = threshold_ + static_cast<double>(cost_ * state_.step);
      const std::uint64_t speculators =
          ~producers & (model_.threshold ? scores_.above(word, level) : UINT64_MAX);
      for (std::size_t slot = 0; slot < layout_.slots; ++slot)
        candidates[word * layout_.slots + slot] &= speculators;
      candidates[word * layout_.slots] |= producers;
    }
    if (shortlists_) shortlists_->revise(candidates, candidates);
    return candidates;
  }

  /// Each agent draws one of its candidates, and acts on its answer.
  template <std::size_t S>
  HWY_INLINE Turnout choose(const std::uint64_t* candidates, const std::uint64_t* answers) {
    const std::size_t slots = layout_.slots_or<S>(), words = layout_.words;
    std::uint64_t *const all_chosen = chosen_.data(), *const ever_best = ever_best_.data();
    const std::uint64_t* const best = best_.data();
    Generator* const tie_coins = state_.tie_coins.data();
    ActionBits* const action_bits = action_bits_.data();
    Turnout turnout;
    for (std::size_t word = 0; word < words; ++word) {
      const std::size_t first = word * slots;
      std::array<std::uint64_t, S> in_registers, coins;
      std::uint64_t* const chosen = S > 0 ? in_registers.data() : all_chosen + first;
      for (std::size_t slot = 0; slot < slots; ++slot) chosen[slot] = candidates[first + slot];
      break_word_ties(chosen, slots, tie_coins[word], S > 0 ? coins.data() : coins_.data());
      ActionBits actions;
      HWY_UNROLL(4)
      for (std::size_t slot = 0; slot < slots; ++slot) {
        actions.plus |= chosen[slot] & answers[first + slot];
        actions.minus |= chosen[slot] & ~answers[first + slot];
        all_chosen[first + slot] = chosen[slot];
        ever_best[first + slot] |= best[first + slot];
      }
      action_bits[word] = actions;
      turnout.add(actions);
    }
    return turnout;
  }

  HWY_INLINE void unpack_all_actions() {
    for (std::size_t word = 0; word < layout_.words; ++word)
      unpack_actions(action_bits_[word], layout_.padded_agents_in(word), &actions_[word * word_agents]);
  }

  HWY_NOINLINE Turnout act_by_rule(std::uint32_t history) {
    own_.loops().act_all(actions_.data(), model_.agents, history, wide_loops);
    Turnout turnout;
    for (std::size_t word = 0; word < layout_.words; ++word) {
      ActionBits actions;
      const bool are_valid =
          pack_actions(&actions_[word * word_agents], layout_.padded_agents_in(word), actions);
      if (!are_valid || (has_k_ranks_ && actions != action_bits_[word])) refuse_an_action(word);
      action_bits_[word] = actions;
      turnout.add(actions);
    }
    return turnout;
  }

  HWY_NOINLINE void refuse_an_action(std::size_t word) const {
    const ActionBits usual = action_bits_[word];
    for (std::size_t bit = 0; bit < layout_.padded_agents_in(word); ++bit) {
      own_.check_action(actions_[word * word_agents + bit],
                        static_cast<int>(usual.plus >> bit & 1) - static_cast<int>(usual.minus >> bit & 1));
    }
  }

  /// Updates the scores, finds the best, and returns the step as it was paid.
  template <std::size_t S>
  HWY_INLINE Step pay(Step step, int excess, const std::uint64_t* answers) {
    const std::uint32_t previous = std::exchange(state_.previous_history, step.history());
    const Step paid =
        paid_step(payoff_, step, excess, state_.step > 0 ? std::optional(previous) : std::nullopt);
    const double payoff = payoff_of(paid);
    if (payoff_ == Payoff::dollar) answers = answers_.row(paid.history());
    if (!payoff_rows_) {
      scores_.pay_and_find_best<S>(answers, reversed_.data(), payoff, best_.data());
      return paid;
    }
    // A payoff of 0 would become -0 for the answer -1.
    const bool follow_answers = payoffs_follow_answers_ && payoff != 0;
    if (follow_answers && answer_table_ && held_.version() == 0) {
      small_game_task_.payoffs = small_game_task_.answers = tabled_answers(paid.history());
      small_game_task_.scale = payoff;
      small_game_task_.step = step;
      own_.loops().rescore_all(small_game_task_, wide_loops);
    } else {
      pay_in_chunks(step, paid, answers, follow_answers);
    }
    if (!scores_.find_best<S>(best_.data())) check_scores();
    return paid;
  }

  double payoff_of(Step paid) const { return static_cast<double>(unit_ * payoff_in_points(payoff_, paid)); }

  /// All but the payoffs and the step, for the chunk that starts at this word.
  detail::RescoreTask task_for(std::size_t word) const {
    const std::size_t first = word * word_agents;
    return {
        .first = static_cast<int>(first),
        .count = static_cast<int>(std::min(PayoffRows::chunk_words * word_agents, layout_.agents - first)),
        .strategies = model_.strategies,
        .scores = &scores_(first, 0),
        .score_stride = static_cast<std::ptrdiff_t>(scores_.stride()),
        .payoffs = nullptr,
        .answers = nullptr,
        .payoff_stride = static_cast<std::ptrdiff_t>(payoff_rows_->stride()),
        .scale = 1,
        .unit = static_cast<double>(unit_),
        .actions = needs_actions_ ? &actions_[first] : nullptr,
        .step = {}};
  }

  HWY_NOINLINE void pay_in_chunks(Step step, Step paid, const std::uint64_t* answers, bool follow_answers) {
    StepPayoffs payoffs{answers,         payoff_of(paid), nullptr, 0, static_cast<double>(impact_),
                        actions_.data(), reversed_.data()};
    if (const std::optional<Step> expired = window_.push(paid)) {
      std::copy_n(answers_.row(expired->history()), best_.size(), expired_answers_.begin());
      payoffs.expired_answers = expired_answers_.data();
      payoffs.expired_payoff = payoff_of(*expired);
      payoffs.answers = answers_.row(paid.history());  // the other row may have taken its place
    }
    for (std::size_t word = 0; word < layout_.words; word += PayoffRows::chunk_words) {
      detail::RescoreTask task = task_for(word);
      task.step = step;
      if (follow_answers) task.scale = payoffs.payoff;
      if (follow_answers || hooks_.rescore_held) task.answers = payoff_rows_->answers(payoffs.answers, word);
      task.payoffs = follow_answers ? task.answers : payoff_rows_->payoffs(payoffs, word);
      if (rescores_) {
        own_.loops().rescore_all(task, wide_loops);
      } else {
        add_payoffs(task);
      }
    }
  }

  static void add_payoffs(const detail::RescoreTask& task) {
    const DoubleTag d;
    for (int slot = 0; slot < task.strategies; ++slot) {
      double* const scores = task.scores + slot * task.score_stride;
      const double* const payoffs = task.payoffs + slot * task.payoff_stride;
      for (int at = 0; at < task.count; at += double_lanes)
        hn::Store(hn::Add(hn::Load(d, scores + at), hn::Load(d, payoffs + at)), d, scores + at);
    }
  }

  HWY_NOINLINE void check_scores() const {
    for (std::size_t agent = 0; agent < layout_.agents; ++agent) {
      for (std::size_t slot = 0; slot < layout_.slots; ++slot)
        own_.check_score(scores_(agent, slot) / static_cast<double>(unit_));
    }
  }

  HWY_NOINLINE void record_agents(std::size_t t, int winner, bool keep_choices) {
    for (std::size_t word = 0; word < layout_.words; ++word) {
      const ActionBits actions = action_bits_[word];
      const std::uint64_t winners = winner > 0 ? actions.plus : actions.minus;
      if (keeps_winners_) winners_[t * layout_.words + word] = winners;
      state_.measured.alloy_wins +=
          std::popcount(winners & ~agents_below(model_.agents - model_.alloy_agents, word));
      for (std::size_t slot = 0; keep_choices && slot < layout_.slots; ++slot) {
        choices_[(t * layout_.slots + slot) * layout_.words + word] =
            chosen_[word * layout_.slots + slot] & (actions.plus | actions.minus);
      }
    }
  }

  void load_agents() {
    for (std::size_t agent = 0; agent < layout_.agents; ++agent) {
      for (std::size_t slot = 0; slot < layout_.slots; ++slot) {
        scores_(agent, slot) = std::bit_cast<double>(state_.scores[agent * layout_.slots + slot]);
        ever_best_[agent / word_agents * layout_.slots + slot] |=
            std::uint64_t{has_been_best(state_, agent, slot)} << agent % word_agents;
      }
    }
    state_.scores = std::vector<std::int64_t>();
    state_.measured.only_best_slots = std::vector<std::int16_t>();
    scores_.find_best<0>(best_.data());
  }

  /// Whether RecentWins can stand in for the scores.
  bool scores_are_unseen_wins() const {
    return !rescores_ && !hooks_.start_run && !hooks_.shortlist && !hooks_.after_step &&
           model_.uses_only<&Model::own_game, &Model::own_values, &Model::space, &Model::history,
                            &Model::history_count, &Model::disorder_seed, &Model::omega, &Model::alloy_memory,
                            &Model::alloy_agents, &Model::resource, &Model::producers,
                            &Model::majority_fraction>();
  }

  void tabulate_answers(const Schedule& schedule) {
    const std::int64_t histories = model_.shared_histories();
    const std::size_t size = histories * payoff_rows_->stride() * layout_.slots;
    if (layout_.words > PayoffRows::chunk_words || size * sizeof(double) > max_answer_table_bytes ||
        histories > schedule.total_steps())
      return;
    answer_table_.emplace(size);
    small_game_task_ = task_for(0);
    for (std::uint32_t history = 0; history < histories; ++history)
      payoff_rows_->write_answers(answers_.row(history), 0, tabled_answers(history));
  }
  double* tabled_answers(std::uint32_t history) const {
    return &(*answer_table_)[history * payoff_rows_->stride() * layout_.slots];
  }

  bool is_in(const std::vector<std::uint64_t>& strategies, std::size_t agent, std::size_t slot) const {
    return (strategies[agent / word_agents * layout_.slots + slot] >> agent % word_agents & 1) != 0;
  }

  int slot_played(std::size_t agent) const {
    for (int slot = 0; slot < model_.strategies; ++slot) {
      if (is_in(chosen_, agent, slot)) return slot;
    }
    return -1;
  }

  std::vector<std::int16_t> only_best_slots() const {
    std::vector<std::int16_t> leaders(layout_.agents);
    for (std::size_t agent = 0; agent < layout_.agents; ++agent)
      leaders[agent] =
          only_best_slot(layout_.slots, [&](std::size_t slot) { return is_in(ever_best_, agent, slot); });
    return leaders;
  }

  std::vector<std::uint64_t> no_strategies() const {
    return std::vector<std::uint64_t>(layout_.words * layout_.slots);
  }

  // The rules.
  const Model& model_;
  const AgentLayout layout_{model_};
  const detail::Overrides hooks_ = model_.own_game->overrides();
  const std::int64_t unit_ = score_unit(model_), cost_ = cost_in_units(model_),
                     impact_ = impact_in_units(model_);
  const double threshold_ = OwnRule::threshold(model_);
  const HistoryRule history_rule_{model_};
  const bool rescores_ = hooks_.rescore || hooks_.rescore_held;
  const bool has_choice_options_ = model_.is_thermal() || model_.threshold || model_.producers > 0;
  const bool revises_candidates_ = has_choice_options_ || hooks_.shortlist;
  const bool needs_actions_ = hooks_.action || hooks_.rescore_held || hooks_.after_step || impact_ != 0;
  const bool has_k_ranks_ = model_.has_k_ranks();
  const Payoff payoff_ = model_.payoff;
  /// Whether the rule's loop can work out each payoff as a multiple of the answer.
  const bool payoffs_follow_answers_ =
      rescores_ && !model_.horizon && impact_ == 0 && first_majority_agent(model_) == model_.agents;
  std::vector<std::uint64_t> reversed_ = std::vector<std::uint64_t>(layout_.words);

  // The run. Its scores, its window and `only_best_slots` are moved out of the state.
  HeldStrategies held_;
  OwnRule own_;
  GameState state_;
  HorizonWindow window_;
  CurrentAnswers answers_;
  ScoreRows scores_{layout_};
  std::optional<RecentWins> recent_wins_;
  /// Sets of strategies are [word of agents][slot], with a bit for each agent.
  std::vector<std::uint64_t> best_ = no_strategies(), ever_best_ = no_strategies();

  // The step.
  std::optional<ThermalChoices> thermal_;
  std::optional<Shortlists> shortlists_;
  std::vector<std::uint64_t> chosen_ = no_strategies(), expired_answers_ = no_strategies();
  std::vector<std::uint64_t> coins_ = std::vector<std::uint64_t>(layout_.slots);
  std::vector<ActionBits> action_bits_ = std::vector<ActionBits>(layout_.words);
  AlignedArray<std::int32_t> actions_{needs_actions_ ? layout_.padded : 1};
  std::optional<PayoffRows> payoff_rows_;
  std::optional<AlignedArray<double>> answer_table_;  // [history][slot][agent]
  detail::RescoreTask small_game_task_{};             // for all agents, if there is such a table

  // The block; see Trace.
  std::array<std::uint64_t, block_steps> steps_{}, payments_{};
  std::vector<std::uint64_t> choices_, winners_;
};

}  // namespace

std::unique_ptr<Engine> make_rule_engine(const EngineSetup& setup) {
  return std::make_unique<RuleEngine>(setup);
}

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
