// The variants at s = 2 on bit-sliced agents.
#include "game/engine.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "game/vector/pair_engine.cpp"
#include <hwy/foreach_target.h>

#include "game/vector/lockstep-inl.hpp"
#include "game/vector/sliced_scores-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {
namespace {

template <std::size_t RunLanes>
class PairEngine final : public Lockstep<RunLanes> {
  using Base = Lockstep<RunLanes>;
  using Base::answers_, Base::columns, Base::model_, Base::packs_, Base::present_, Base::referees_,
      Base::run_at, Base::word_at;

 public:
  explicit PairEngine(const EngineSetup& setup)
      : Base(setup),
        scores_(model_, setup.schedule, packs_ * columns()),
        agents_(packs_ * columns()),
        horizon_(RewardWindow::length(model_, setup.schedule)),
        window_(horizon_ * packs_) {
    for (std::size_t column = 0; column < packs_ * columns(); ++column) start(column);
  }

  void play(int steps, bool keep_choices) override {
    const PackReferee::Rules rules(model_);
    const std::size_t packs = packs_;
    auto* log = reinterpret_cast<Words*>(this->log_.data());
    for (int t = 0; t < steps; ++t, ++time_, log += packs) {
      if (thermal_) doubts_.draw([&](std::size_t column) HWY_ATTR { return scores_.half_gaps(column); });
      for (std::size_t pack = 0; pack < packs; ++pack)
        log[pack] = referees_[pack].close_step(decide(pack, keep_choices), rules);
      if (keep_choices) {
        this->keep(t, [&](std::size_t column, std::size_t slot) HWY_ATTR {
          const Column& c = agents_[column];
          return slot == 0 ? hn::AndNot(c.plays_second, c.playing) : c.plays_second & c.playing;
        });
      }
      for (std::size_t pack = 0; pack < packs; ++pack) learn(pack, log[pack]);
      if (horizon_ > 0) forget(log);
    }
  }

  void start_measuring() override {
    for (std::size_t column = 0; column < packs_ * columns(); ++column) {
      Column& c = agents_[column];
      c.first_has_led = c.second_has_led = c.turns = c.alloy_wins = hn::Zero(WordTag());
    }
    measured_from_ = time_;
  }

  AgentTotals totals(std::size_t run) const override {
    const auto frozen = [&](std::size_t column) HWY_ATTR {
      return count_bits(hn::AndNot(agents_[column].first_has_led & agents_[column].second_has_led,
                                   present_[column % columns()]));
    };
    const std::int64_t turns =
        this->total_of(run, [&](std::size_t column) HWY_ATTR { return agents_[column].turns; });
    return {this->total_of(run, frozen),
            model_.threshold ? (time_ - measured_from_) * model_.agents - turns : 0,
            this->total_of(run, [&](std::size_t column) HWY_ATTR { return agents_[column].alloy_wins; })};
  }

 private:
  struct Column {
    LaneGenerator<WordTag> coins;
    Words untied, playing, plays_second, first, second;      // of this step
    Words first_has_led, second_has_led, turns, alloy_wins;  // of the measured steps
  };

  void start(std::size_t column) {
    Column& c = agents_[column];
    this->open_by_word(c.coins, Stream::ties, column);
    c.untied = from_lanes(WordTag(), [&](std::size_t lane) {
      const std::size_t word = word_at(column, lane);
      const Disorder& disorder = run_at(column / columns(), lane).disorder;
      std::array<std::uint64_t, 2> above{};
      for_each_bit(model_.initial_bias > 0 ? agents_below(model_.agents, word) : 0, 0, [&](std::size_t bit) {
        for (const int slot : {0, 1})
          above[slot] |=
              std::uint64_t{disorder.bias_sign(static_cast<int>(word * word_agents + bit), slot) > 0} << bit;
      });
      return scores_.start(column, lane, above);
    });
  }

  /// Returns A.
  HWY_INLINE Words decide(std::size_t pack, bool keep_choices) {
    answers_.look_up(pack, referees_[pack].history);
    const PackRows<RunLanes> rows = answers_.rows_of(pack, 2);
    Words ones = hn::Zero(WordTag()), players = ones;
    for (std::size_t index = 0; index < columns(); ++index) {
      const std::size_t column = pack * columns() + index;
      Column& c = agents_[column];
      const auto [first, second] = rows.answers(index);
      const Words second_leads = scores_.half_gaps(column).negative();
      const Words playing = hn::AndNot(scores_.sitting_out(column), present_[index]);
      Words plays_second = select_bits(c.untied, second_leads, c.coins.next());
      if (thermal_)
        plays_second =
            plays_second ^ doubts_.contrary(column, c.untied & (keep_choices ? playing : first ^ second),
                                            scores_.half_gaps(column));
      c.first_has_led = c.first_has_led | hn::Not(second_leads);
      c.second_has_led = hn::Or3(c.second_has_led, second_leads, hn::Not(c.untied));
      c.playing = playing;
      c.plays_second = plays_second;
      c.first = first;
      c.second = second;
      ones = ones + count_bits(select_bits(plays_second, second, first) & playing);
      if (!may_sit_out_) continue;
      const Words turns = count_bits(playing);
      players = players + turns;
      c.turns = c.turns + turns;
    }
    const Words attendance = sum_in_run<RunLanes>(ones + ones - players);
    return may_sit_out_ ? attendance : attendance - hn::Set(WordTag(), model_.agents);
  }

  HWY_INLINE void learn(std::size_t pack, Words steps) {
    const Words winner = referees_[pack].winner;
    scores_.weigh(steps);
    for (std::size_t column = pack * columns(), end = column + columns(); column < end; ++column) {
      Column& c = agents_[column];
      c.untied = scores_.pay(column, c.first, c.second, winner);
      if (!model_.alloy_memory) continue;
      c.alloy_wins =
          c.alloy_wins + count_bits(hn::AndNot(select_bits(c.plays_second, c.second, c.first) ^ winner,
                                               c.playing & this->alloy_[column - pack * columns()]));
    }
  }

  /// Takes back the step that leaves the horizon, by paying it again with the other winner.
  HWY_INLINE void forget(const Words* newest) {
    for (std::size_t pack = 0; pack < packs_; ++pack) {
      Words& oldest = window_[oldest_ * packs_ + pack];
      if (time_ >= horizon_) {
        answers_.look_up(pack, oldest & hn::Set(WordTag(), Step::history_mask));
        const PackRows<RunLanes> rows = answers_.rows_of(pack, 2);
        const Words loser = hn::Not(where_top_bit(hn::ShiftLeft<63 - Step::option_shift>(oldest)));
        scores_.weigh(oldest);
        for (std::size_t index = 0; index < columns(); ++index) {
          const std::size_t column = pack * columns() + index;
          const auto [first, second] = rows.answers(index);
          agents_[column].untied = scores_.pay(column, first, second, loser);
        }
      }
      oldest = newest[pack];
    }
    if (++oldest_ == horizon_) oldest_ = 0;
  }

  const bool thermal_ = model_.is_thermal(), may_sit_out_ = model_.threshold.has_value();
  LaneDoubts doubts_{model_, thermal_ ? packs_* columns() : 0, this->owners()};
  SlicedScores scores_;
  AlignedArray<Column> agents_;
  std::int64_t time_ = 0, measured_from_ = 0, horizon_, oldest_ = 0;
  AlignedArray<Words> window_;  // the Steps within the horizon
};

}  // namespace

std::unique_ptr<Engine> make_pair_engine(const EngineSetup& setup) {
  return make_lockstep<PairEngine>(setup);
}

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
