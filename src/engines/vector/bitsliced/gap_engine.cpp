// The bit-sliced engine for games in which only the gaps between scores matter: the basic game, its alloys
// and resource levels, and at s = 2 thermal agents or producers.
//
// It holds no scores, only gaps, in the counters of gap_counter-inl.hpp. Their lowest digits are in
// PairAgents or ManyAgents, and the higher digits are here. In a step, each column learns from the previous
// step and decides, the agents who chose option 1 are counted, and each run moves on to its next history.
#include "engines/engine.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engines/vector/bitsliced/gap_engine.cpp"
#include <hwy/foreach_target.h>

#include "engines/vector/bitsliced/lockstep_engine-inl.hpp"
#include "engines/vector/bitsliced/many_agents-inl.hpp"
#include "engines/vector/bitsliced/pair_agents-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {
namespace {

/// Which agents may deviate from their best strategy.
enum class Deviators { none, thermal_agents, producers };

template <class Agents, Deviators Who, std::size_t RunLanes>
class GapEngine final : public LockstepEngine<RunLanes> {
  static constexpr bool thermal = Who == Deviators::thermal_agents, has_deviators = Who != Deviators::none;
  /// Whether all agents must have their new gaps before any decides.
  static constexpr bool learn_first = thermal || Agents::has_multiway_ties;
  using Base = LockstepEngine<RunLanes>;
  using Base::answers_, Base::columns, Base::model_, Base::packs_, Base::present_, Base::pack_histories_,
      Base::time_;

 public:
  explicit GapEngine(const EngineSetup& setup)
      : Base(setup),
        storage_(packs_, columns(), model_.strategies),
        higher_digits_(packs_ * columns() * agents_.gaps_per_column(), setup.schedule.total_steps()),
        thermal_(setup, thermal ? packs_ * columns() : 0, this->owners()) {
    for (std::size_t column = 0; column < packs_ * columns(); ++column) {
      this->load_tie_coins(agents_[column].coins, column);
      agents_[column].mark_absent(hn::Not(present_[column % columns()]));
    }
    this->load_agents([this](const GameState& state, std::size_t agent, const BitPosition& position) {
      load(state, agent, position);
    });
    for (std::size_t pack = 0; pack < packs_; ++pack) answers_.look_up(pack, pack_histories_[pack].history);
  }

  int play(int steps, bool keep_choices) override {
    storage_.with_fastest_view([&](auto agents) HWY_ATTR { this->play_on(agents, steps, keep_choices); });
    return steps;
  }

  void start_measuring() override {
    for (std::size_t column = 0; column < packs_ * columns(); ++column) {
      agents_[column].never_tied = present_[column % columns()];
      alloy_wins_[column] = hn::Zero(WordTag());
    }
  }

  AgentTotals totals(std::size_t run) const override {
    return {.frozen = this->sum_over_run(
                run, [&](std::size_t column) HWY_ATTR { return count_bits(agents_[column].never_tied); }),
            .alloy_wins =
                this->sum_over_run(run, [&](std::size_t column) HWY_ATTR { return alloy_wins_[column]; })};
  }

  GameState save(std::size_t run) const override {
    GameState state = this->save_agents(
        run, [this](std::size_t column) -> const auto& { return agents_[column].coins; }, thermal_,
        [this](const BitPosition& position, std::span<std::int64_t> scores) {
          return save(position, scores);
        });
    state.measured.alloy_wins = totals(run).alloy_wins;
    return state;
  }

 private:
  void load(const GameState& state, std::size_t agent, const BitPosition& position) {
    auto&& agents = agents_[position.column];
    const auto scores = std::span(state.scores).subspan(agent * agents_.slots(), agents_.slots());
    const auto& leaders = state.measured.only_best_slots;
    // A frozen agent's leading strategy may have just been tied, but it has not been overtaken.
    const bool frozen = !leaders.empty() && leaders[agent] >= 0;
    const std::size_t leader = frozen ? leaders[agent] : std::ranges::max_element(scores) - scores.begin();
    agents.make_leader(position, leader);
    position.set_in(agents.never_tied, frozen);
    for (std::size_t slot = 0; slot < scores.size(); ++slot) {
      const std::optional<std::size_t> counter = agents.counter_of(position, slot);
      if (!counter) continue;
      const std::size_t index = position.column * agents_.gaps_per_column() + *counter;
      assert((scores[leader] - scores[slot]) % 2 == 0);
      gaps_of(index).load(position, (scores[leader] - scores[slot]) / 2);
    }
    if (agent == 0) lane_of(alloy_wins_[position.column], position.lane) = state.measured.alloy_wins;
  }

  /// The gaps are one step behind, so the last step's point is added here.
  std::int16_t save(const BitPosition& position, std::span<std::int64_t> scores) const {
    auto&& agents = agents_[position.column];
    const bool one_won = position.is_set_in(pack_histories_[position.column / columns()].winner);
    for (std::size_t slot = 0; slot < scores.size(); ++slot) {
      scores[slot] = agents.answered_one(position, slot) == one_won ? 1 : -1;
      if (const std::optional<std::size_t> counter = agents.counter_of(position, slot))
        scores[slot] -=
            2 *
            gaps_of(position.column * agents_.gaps_per_column() + *counter).size(position.lane, position.bit);
    }
    if (!position.is_set_in(agents.never_tied)) return GameState::several;
    return only_best_slot(scores.size(), [&](std::size_t slot) { return agents.chose(position, slot); });
  }

  template <class View>
  HWY_NOINLINE HWY_FLATTEN void play_on(const View agents, int steps, bool keep_choices) {
    PackHistory::Rules rules(model_);  // GCC keeps a const struct in memory
    const Words everyone = hn::Set(WordTag(), model_.agents), twice_level = this->twice_resource_level();
    const std::size_t packs = packs_, width = agents.width();
    PackHistory* const pack_histories = pack_histories_.data();
    auto answers = answers_.view();
    const bool has_usual_rules = rules.are_simple() && !answers.maker;
    const bool must_record = keep_choices || this->keeps_winners_ || model_.alloy_agents > 0;
    auto* log = reinterpret_cast<Words*>(this->log_.data());
    for (int t = 0; t < steps; ++t) {
      if constexpr (learn_first) {
        for (std::size_t pack = 0, column = 0; pack < packs; ++pack) {
          const Words winner = pack_histories[pack].winner;
          for (const std::size_t end = column + width; column < end; ++column) agents[column].learn(winner);
        }
      }
      if constexpr (thermal) thermal_.draw([&](std::size_t column) HWY_ATTR { return gaps_of(column); });
      if constexpr (Agents::has_multiway_ties) agents.reduce_ties(packs * width);
      // Each pass serves all packs, which are independent, so the CPU does not wait for the long chain from
      // one pack's count to its next row. The log holds n1 between the passes. The last n1 also stays in a
      // register, which shortens that chain if there is only one pack.
      Words last_ones = everyone;
      for (std::size_t pack = 0; pack < packs; ++pack) {
        log[pack] = last_ones = count_ones(agents, answers.rows_of(pack, agents.slots()), pack * width,
                                           pack_histories[pack].winner, keep_choices);
      }
      const auto close_steps = [&](auto are_usual) HWY_ATTR {
        constexpr bool usual = decltype(are_usual)::value;
        const auto close = [&](std::size_t pack, Words ones) HWY_ATTR {
          PackHistory& shared = pack_histories[pack];
          const Words step =
              shared.close_step<usual>(ones + ones - everyone, ones + ones - twice_level, rules);
          answers.template look_up<usual>(pack, shared.history);
          log[pack] = step;
        };
        for (std::size_t pack = 0; pack + 1 < packs; ++pack) close(pack, log[pack]);
        close(packs - 1, last_ones);
      };
      // Every instruction counts here, so the usual rules get a copy of the loop without tests.
      has_usual_rules ? close_steps(std::true_type()) : close_steps(std::false_type());
      answers_.prefetch_rows();
      log += packs;
      if (must_record) log_step(t, keep_choices);
      higher_digits_.carry_if_due(++time_, [&](std::size_t gap) -> GapDigit& { return agents.gap(gap); });
    }
  }

  /// Lets a pack's agents learn from the previous step and decide, and returns n1.
  template <class View>
  HWY_INLINE Words count_ones(View all, const PackRows<RunLanes>& rows, std::size_t first, Words winner,
                              bool keep_choices) {
    Words ones = hn::Zero(WordTag());
    for (std::size_t column = 0; column < all.width(); ++column) {
      const std::size_t index = first + column;
      auto&& agents = all[index];
      rows.prefetch(column);
      if constexpr (!learn_first) agents.learn(winner);
      Words action = agents.decide([&](std::size_t slot) HWY_ATTR { return rows.answers(column, slot); });
      if constexpr (thermal) {
        // Where both strategies give the same answer, the choice matters only if it is being recorded.
        const Words relevant = agents.gap.nonzero() & (keep_choices ? present_[column] : agents.differ);
        plays_worst_[index] = thermal_.plays_worst(index, relevant, gaps_of(index));
      }
      if constexpr (has_deviators) action = action ^ (plays_other(index, column) & agents.differ);
      ones = ones + count_bits(action);
    }
    return sum_in_run<RunLanes>(ones);
  }

  /// At s = 2 each column has one counter, so the counter's index is the column's.
  HWY_INLINE MultiDigitGaps gaps_of(std::size_t counter) const {
    return higher_digits_.all_digits(agents_.gap(counter), counter);
  }

  /// The agents who do not play their leading strategy.
  HWY_INLINE Words plays_other(std::size_t column, [[maybe_unused]] std::size_t column_in_pack) const {
    if constexpr (Who == Deviators::producers)
      return this->producers_[column_in_pack] & agents_[column].leader;
    return thermal ? plays_worst_[column] : hn::Zero(WordTag());
  }

  HWY_INLINE Words choice(std::size_t column, std::size_t slot) const {
    return agents_[column].choice(slot) ^ plays_other(column, column % columns());
  }

  HWY_INLINE Words winners(std::size_t column, Words winner) const {
    Words action = agents_[column].action();
    if constexpr (has_deviators)
      action = action ^ (plays_other(column, column % columns()) & agents_[column].differ);
    return hn::Not(action ^ winner);
  }

  HWY_NOINLINE void log_step(int step, bool keep_choices) {
    if (model_.alloy_agents > 0) count_alloy_wins();
    if (keep_choices)
      this->store_choices(
          step, [&](std::size_t column, std::size_t slot) HWY_ATTR { return choice(column, slot); });
    if (this->keeps_winners_)
      this->store_winners(step,
                          [&](std::size_t column, Words winner) HWY_ATTR { return winners(column, winner); });
  }

  void count_alloy_wins() {
    for (std::size_t pack = 0; pack < packs_; ++pack) {
      for (std::size_t index = 0; index < columns(); ++index) {
        const std::size_t column = pack * columns() + index;
        alloy_wins_[column] = alloy_wins_[column] +
                              count_bits(winners(column, pack_histories_[pack].winner) & this->alloy_[index]);
      }
    }
  }

  Agents storage_;
  const typename Agents::View agents_ = storage_.view();
  HigherDigits higher_digits_;
  AlignedArray<Words> alloy_wins_{packs_ * columns()}, plays_worst_{packs_ * columns()};
  LaneThermal thermal_;
};

template <class Agents, Deviators Who = Deviators::none>
struct With {
  template <std::size_t RunLanes>
  using Type = GapEngine<Agents, Who, RunLanes>;
};

}  // namespace

std::unique_ptr<Engine> make_gap_engine(const EngineSetup& setup) {
  if (setup.model.is_thermal())
    return make_lockstep_engine<With<PairAgents, Deviators::thermal_agents>::Type>(setup);
  if (setup.model.producers > 0)
    return make_lockstep_engine<With<PairAgents, Deviators::producers>::Type>(setup);
  if (setup.model.strategies == 2) return make_lockstep_engine<With<PairAgents>::Type>(setup);
  return make_lockstep_engine<With<ManyAgents>::Type>(setup);
}

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
