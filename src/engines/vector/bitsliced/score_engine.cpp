// The bit-sliced engine for the variants that need complete scores, and not only their gaps.
//
// It holds the scores in TwoScores or ManyScores and, under a horizon, the paid Steps that still count. A
// step makes several passes over the packs, so that no pack waits for its own results: find the rows, decide,
// find the winner, pay, and subtract the payoff that expires.
#include "engines/engine.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engines/vector/bitsliced/score_engine.cpp"
#include <hwy/foreach_target.h>

#include "engines/vector/bitsliced/lockstep_engine-inl.hpp"
#include "engines/vector/bitsliced/many_scores-inl.hpp"
#include "engines/vector/bitsliced/two_scores-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {
namespace {

template <class Scores, std::size_t RunLanes>
class ScoreEngine final : public LockstepEngine<RunLanes> {
  using Base = LockstepEngine<RunLanes>;
  using Base::answers_, Base::columns, Base::model_, Base::packs_, Base::present_, Base::pack_histories_,
      Base::run_at, Base::time_, Base::word_at;

 public:
  explicit ScoreEngine(const EngineSetup& setup)
      : Base(setup),
        thermal_(setup, is_thermal_ ? packs_ * columns() : 0, this->owners()),
        payoffs_(setup),
        scores_(model_, payoffs_, packs_ * columns()),
        agents_(packs_ * columns()),
        transient_(setup.schedule.transient),
        horizon_(HorizonWindow::length(model_, setup.schedule)),
        window_(horizon_ * packs_) {
    for (std::size_t index = 0; index < columns(); ++index)
      majority_[index] = hn::Not(this->first_agents(first_majority_agent(model_), index));
    for (std::size_t column = 0; column < packs_ * columns(); ++column) {
      this->load_tie_coins(agents_[column].coins, column);
      if (!setup.runs[0].saved) start(column);
    }
    this->load_agents([this](const GameState& state, std::size_t agent, const BitPosition& position) {
      scores_.load(state, agent, position);
      if (agent == 0) load_run(state, position);
    });
  }

  int play(int steps, bool keep_choices) override {
    const PackHistory::Rules rules(model_);
    const std::size_t packs = packs_;
    auto* log = reinterpret_cast<Words*>(this->log_.data());
    Words* paid = this->pays_for_another_step_ ? reinterpret_cast<Words*>(this->payments_.data()) : log;
    const Words twice_level = this->twice_resource_level();
    for (int t = 0; t < steps; ++t, ++time_, log += packs, paid += packs) {
      for (std::size_t pack = 0; pack < packs; ++pack) answers_.look_up(pack, pack_histories_[pack].history);
      if (is_thermal_) scores_.draw(thermal_);
      for (std::size_t pack = 0; pack < packs; ++pack) decide(pack, keep_choices);
      for (std::size_t pack = 0; pack < packs; ++pack) {
        const Words attendance = counts_[pack].attendance, ones = counts_[pack].ones;
        const Words excess = has_level_ ? ones + ones - twice_level : attendance;
        log[pack] = pack_histories_[pack].close_step(attendance, excess, rules);
        if (paid != log) paid[pack] = paid_steps(pack, log[pack], attendance, excess);
      }
      if (keep_choices) {
        this->store_choices(t, [&](std::size_t column, std::size_t slot) HWY_ATTR {
          return scores_.choice(column, slot) & agents_[column].playing;
        });
      }
      if (this->keeps_winners_)
        this->store_winners(
            t, [&](std::size_t column, Words winner) HWY_ATTR { return agents_[column].winners(winner); });
      if (model_.alloy_memory) count_alloy_wins();
      for (std::size_t pack = 0; pack < packs; ++pack) pay(pack, paid[pack], false);
      if (horizon_ > 0) expire_oldest(paid);
      payoffs_.end_step();
      scores_.end_step(time_ + 1);
    }
    return steps;
  }

  void start_measuring() override {
    for (std::size_t column = 0; column < packs_ * columns(); ++column) {
      scores_.reset_leaders(column);
      agents_[column].plays = agents_[column].alloy_wins = hn::Zero(WordTag());
    }
  }

  AgentTotals totals(std::size_t run) const override {
    const auto frozen = [&](std::size_t column) HWY_ATTR {
      return count_bits(hn::AndNot(scores_.with_several_leaders(column), present_[column % columns()]));
    };
    const std::int64_t plays =
        this->sum_over_run(run, [&](std::size_t column) HWY_ATTR { return agents_[column].plays; });
    return {this->sum_over_run(run, frozen), may_sit_out_ ? measured_agent_steps() - plays : 0,
            this->sum_over_run(run, [&](std::size_t column) HWY_ATTR { return agents_[column].alloy_wins; })};
  }

  GameState save(std::size_t run) const override {
    GameState state = this->save_agents(
        run, [this](std::size_t column) -> const auto& { return agents_[column].coins; }, thermal_,
        [this](const BitPosition& position, std::span<std::int64_t> scores) {
          return scores_.save(position, scores);
        });
    const AgentTotals sums = totals(run);
    state.measured.sat_out = sums.sat_out;
    state.measured.alloy_wins = sums.alloy_wins;
    const BitPosition first = this->position_of(run, 0);
    const std::size_t pack = run / Base::pack_runs;
    state.previous_history = static_cast<std::uint32_t>(lane_of(previous_[pack], first.lane));
    for (std::int64_t step = time_ - std::min(time_, horizon_); step < time_; ++step)
      state.window.push_back({lane_of(window_[step % horizon_ * packs_ + pack], first.lane)});
    return state;
  }

 private:
  struct Column {
    LaneGenerator<WordTag> coins;
    Words playing, ones;      // of this step
    Words plays, alloy_wins;  // of the measured steps

    HWY_INLINE Words winners(Words winner) const { return hn::AndNot(ones ^ winner, playing); }
  };
  struct Counts {
    Words attendance, ones;
  };

  /// Agent-steps measured so far.
  std::int64_t measured_agent_steps() const {
    return std::max<std::int64_t>(time_ - transient_, 0) * model_.agents;
  }

  /// Loads what belongs to a whole run. `first` is the position of its first agent.
  void load_run(const GameState& state, const BitPosition& first) {
    lane_of(agents_[first.column].plays, first.lane) = measured_agent_steps() - state.measured.sat_out;
    lane_of(agents_[first.column].alloy_wins, first.lane) = state.measured.alloy_wins;
    std::fill_n(&lane_of(previous_[first.column / columns()], first.lane), RunLanes, state.previous_history);
    assert(std::ssize(state.window) == std::min(time_, horizon_));
    std::int64_t step = time_ - std::ssize(state.window);
    for (const Step kept : state.window) {
      Words& steps = window_[step++ % horizon_ * packs_ + first.column / columns()];
      std::fill_n(&lane_of(steps, first.lane), RunLanes, kept.bits);
    }
  }

  void start(std::size_t column) {
    for (std::size_t lane = 0; lane < word_lanes; ++lane) {
      const Disorder& disorder = run_at(column / columns(), lane).disorder;
      scores_.start(column, lane,
                    [&](std::size_t slot) { return starting_above(disorder, word_at(column, lane), slot); });
    }
  }

  /// The agents of a word whose strategy in this slot starts at +b.
  std::uint64_t starting_above(const Disorder& disorder, std::size_t word, std::size_t slot) const {
    if (model_.initial_bias == 0) return 0;
    std::uint64_t above = 0;
    for_each_bit(agents_below(model_.agents, word), word * word_agents, [&](std::size_t agent) {
      const int sign = disorder.bias_sign(static_cast<int>(agent), static_cast<int>(slot));
      above |= std::uint64_t{sign > 0} << agent % word_agents;
    });
    return above;
  }

  HWY_INLINE void decide(std::size_t pack, bool keep_choices) {
    const PackRows<RunLanes> rows = answers_.rows_of(pack, scores_.slots());
    Words ones = hn::Zero(WordTag()), players = ones;
    for (std::size_t index = 0; index < columns(); ++index) {
      const std::size_t column = pack * columns() + index;
      Column& c = agents_[column];
      const Words producers = this->producers_[index];
      const Words playing = hn::AndNot(scores_.sitting_out(column), present_[index]) | producers;
      scores_.load_answers(column, [&](std::size_t slot) HWY_ATTR { return rows.answers(index, slot); });
      c.ones = scores_.decide(column, playing, producers, c.coins, is_thermal_ ? &thermal_ : nullptr,
                              keep_choices);
      c.playing = playing;
      ones = ones + count_bits(c.ones);
      if (!may_sit_out_) continue;
      const Words plays = count_bits(playing);
      players = players + plays;
      c.plays = c.plays + plays;
    }
    ones = sum_in_run<RunLanes>(ones);
    players = may_sit_out_ ? sum_in_run<RunLanes>(players) : hn::Set(WordTag(), model_.agents);
    counts_[pack].attendance = ones + ones - players;
    counts_[pack].ones = ones;
  }

  /// The Steps as the strategies are paid for them: paid_step() of model/rules/payoff.hpp.
  HWY_INLINE Words paid_steps(std::size_t pack, Words played, Words attendance, Words excess) const {
    if (!is_dollar_) return steps_of(history_of(played), excess, pack_histories_[pack].winner);
    const Words previous = previous_[pack], zero = hn::Zero(WordTag()),
                loss = time_ > 0 ? zero - attendance : zero;
    previous_[pack] = history_of(played);
    return steps_of(previous, loss, broadcast_top_bit(loss));
  }

  /// Pays a pack's strategies. A step that `expires` is undone by paying it again with the opposite winner.
  HWY_INLINE void pay(std::size_t pack, Words paid, bool expires) {
    const bool reloads_answers = expires || is_dollar_;
    if (reloads_answers) answers_.look_up(pack, history_of(paid));
    const PackRows<RunLanes> rows = answers_.rows_of(pack, scores_.slots());
    const Words winner = expires ? hn::Not(winner_of(paid)) : winner_of(paid);
    payoffs_.set_payoffs(paid, expires);
    for (std::size_t index = 0; index < columns(); ++index) {
      const std::size_t column = pack * columns() + index;
      if (reloads_answers)
        scores_.load_answers(column, [&](std::size_t slot) HWY_ATTR { return rows.answers(index, slot); });
      const Words chose_one = agents_[column].ones;
      scores_.pay(column, majority_[index] ^ payoffs_.winner_for(chose_one, winner), chose_one);
    }
  }

  /// Undoes the step that leaves the horizon, and stores the newest in its place.
  HWY_INLINE void expire_oldest(const Words* newest) {
    for (std::size_t pack = 0; pack < packs_; ++pack) {
      Words& oldest = window_[oldest_ * packs_ + pack];
      if (time_ >= horizon_) pay(pack, oldest, true);
      oldest = newest[pack];
    }
    if (++oldest_ == horizon_) oldest_ = 0;
  }

  void count_alloy_wins() {
    for (std::size_t pack = 0; pack < packs_; ++pack) {
      for (std::size_t index = 0; index < columns(); ++index) {
        Column& c = agents_[pack * columns() + index];
        c.alloy_wins =
            c.alloy_wins + count_bits(c.winners(pack_histories_[pack].winner) & this->alloy_[index]);
      }
    }
  }

  const bool is_thermal_ = model_.is_thermal(), may_sit_out_ = model_.threshold.has_value();
  const bool has_level_ = model_.resource.has_value();
  const bool is_dollar_ = model_.payoff == Payoff::dollar;
  LaneThermal thermal_;
  SlicedPayoffs payoffs_;
  Scores scores_;
  AlignedArray<Column> agents_;
  AlignedArray<Counts> counts_{packs_};
  const std::int64_t transient_, horizon_;
  std::int64_t oldest_ = horizon_ > 0 ? time_ % horizon_ : 0;
  AlignedArray<Words> window_;               // the paid Steps within the horizon, as [step % horizon][pack]
  AlignedArray<Words> previous_{packs_};     // the history of the last step, in the $-game
  AlignedArray<Words> majority_{columns()};  // by column of a pack
};

template <std::size_t RunLanes>
using TwoScoresEngine = ScoreEngine<TwoScores, RunLanes>;
template <std::size_t RunLanes>
using ManyScoresEngine = ScoreEngine<ManyScores, RunLanes>;

}  // namespace

std::unique_ptr<Engine> make_score_engine(const EngineSetup& setup) {
  if (setup.model.strategies == 2) return make_lockstep_engine<TwoScoresEngine>(setup);
  return make_lockstep_engine<ManyScoresEngine>(setup);
}

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
