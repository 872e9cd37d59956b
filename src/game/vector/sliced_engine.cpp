// The games of has_gap_counters(), on bit-sliced agents.
#include "game/engine.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "game/vector/sliced_engine.cpp"
#include <hwy/foreach_target.h>

#include "game/vector/doubts-inl.hpp"
#include "game/vector/lockstep-inl.hpp"
#include "game/vector/sliced_agents-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {
namespace {

template <class Agents, bool Thermal, std::size_t RunLanes>
class SlicedEngine final : public Lockstep<RunLanes> {
  using Base = Lockstep<RunLanes>;
  using Base::columns, Base::model_, Base::packs_, Base::present_, Base::referees_;

 public:
  explicit SlicedEngine(const EngineSetup& setup)
      : Base(setup),
        far_planes_(GapCounter::far_planes(
            std::max<std::int64_t>(setup.schedule.total_steps(), DoubtRule::most_tabled_gaps))),
        agents_(packs_ * columns(), model_.strategies),
        far_(packs_ * columns() * agents_.gaps_per_column() * far_planes_) {
    for (std::size_t column = 0; column < packs_ * columns(); ++column)
      this->open_by_word(agents_.coins(column), Stream::ties, column);
  }

  void play(int steps, bool keep_choices) override {
    const PackReferee::Rules rules(model_);
    const Words everyone = hn::Set(WordTag(), model_.agents);
    const std::size_t packs = packs_, width = columns();
    std::uint64_t* log = this->log_.data();
    for (int t = 0; t < steps; ++t) {
      if constexpr (Thermal) doubts_.draw([&](std::size_t column) HWY_ATTR { return whole_gaps(column); });
      // The packs are independent, so the CPU overlaps their long chains from history to winner.
      for (std::size_t pack = 0; pack < packs; ++pack, log += word_lanes) {
        const Words ones = count_ones(pack, keep_choices);
        hn::Store(referees_[pack].close_step(ones + ones - everyone, rules), WordTag(), log);
      }
      if (model_.alloy_agents > 0) count_alloy_wins(log - packs * word_lanes);
      if (keep_choices)
        this->keep(t, [&](std::size_t column, std::size_t slot) HWY_ATTR { return choice(column, slot); });
      for (std::size_t pack = 0; pack < packs; ++pack) {
        const Words winner = referees_[pack].winner;
        for (std::size_t column = 0; column < width; ++column) agents_.learn(pack * width + column, winner);
      }
      if (++time_ % GapCounter::settle_steps == 0) settle();
    }
  }

  void start_measuring() override {
    for (std::size_t column = 0; column < packs_ * columns(); ++column) {
      agents_.never_tied(column) = present_[column % columns()];
      alloy_wins_[column] = hn::Zero(WordTag());
    }
  }

  AgentTotals totals(std::size_t run) const override {
    return {
        .frozen = this->total_of(
            run, [&](std::size_t column) HWY_ATTR { return count_bits(agents_.never_tied(column)); }),
        .alloy_wins = this->total_of(run, [&](std::size_t column) HWY_ATTR { return alloy_wins_[column]; })};
  }

 private:
  /// Lets a pack's agents decide, and returns n1.
  HWY_INLINE Words count_ones(std::size_t pack, bool keep_choices) {
    PackRows<RunLanes> rows = this->rows_of(pack, referees_[pack].history);
    const std::size_t width = columns();
    Words ones = hn::Zero(WordTag());
    for (std::size_t column = 0; column < width; ++column, rows.first_word += RunLanes) {
      const std::size_t index = pack * width + column;
      Words action = agents_.decide(index, rows, present_[column]);
      if constexpr (Thermal) {
        // Where the two answers agree, only a recording can tell which strategy was played.
        const Words differ = agents_.differ(index),
                    asked = agents_.decided(index) & (keep_choices ? present_[column] : differ);
        contrary_[index] = doubts_.contrary(index, asked, whole_gaps(index));
        action = action ^ (contrary_[index] & differ);
      }
      ones = ones + count_bits(action);
    }
    return sum_in_run<RunLanes>(ones);
  }

  HWY_INLINE WholeGaps whole_gaps(std::size_t column) const {
    return {&agents_.gap(column), &far_[column * far_planes_], far_planes_};
  }

  HWY_INLINE Words choice(std::size_t column, std::size_t slot) const {
    return Thermal ? agents_.choice(column, slot) ^ contrary_[column] : agents_.choice(column, slot);
  }

  /// Between decide and learn. `steps` are the packs' Steps.
  void count_alloy_wins(const std::uint64_t* steps) {
    for (std::size_t pack = 0; pack < packs_; ++pack) {
      PackRows<RunLanes> rows = this->rows_of(pack, hn::Load(WordTag(), steps + pack * word_lanes));
      for (std::size_t index = 0; index < columns(); ++index, rows.first_word += RunLanes) {
        const std::size_t column = pack * columns() + index;
        Words action = hn::Zero(WordTag());
        for (int slot = 0; slot < model_.strategies; ++slot)
          action = hn::OrAnd(action, choice(column, slot), rows.answers(slot));
        alloy_wins_[column] = alloy_wins_[column] +
                              count_bits(hn::AndNot(action ^ referees_[pack].winner, this->alloy_[index]));
      }
    }
  }

  void settle() {
    const std::size_t gaps = packs_ * columns() * agents_.gaps_per_column();
    const std::size_t reached = GapCounter::far_planes(time_);
    for (std::size_t gap = 0; gap < gaps; ++gap) agents_.gap(gap).settle(&far_[gap * far_planes_], reached);
  }

  std::size_t far_planes_;
  std::int64_t time_ = 0;
  Agents agents_;
  AlignedArray<Words> far_, alloy_wins_{packs_ * columns()}, contrary_{packs_ * columns()};
  LaneDoubts doubts_{model_, Thermal ? packs_* columns() : 0, this->owners()};
};

template <class Agents, bool Thermal = false>
struct With {
  template <std::size_t RunLanes>
  using Type = SlicedEngine<Agents, Thermal, RunLanes>;
};

}  // namespace

std::unique_ptr<Engine> make_sliced_engine(const EngineSetup& setup) {
  if (setup.model.is_thermal()) return make_lockstep<With<PairAgents, true>::Type>(setup);
  switch (setup.model.strategies) {
    case 2: return make_lockstep<With<PairAgents>::Type>(setup);
    case 3: return make_lockstep<With<ManyAgents<3>>::Type>(setup);
    case 4: return make_lockstep<With<ManyAgents<4>>::Type>(setup);
    default: return make_lockstep<With<ManyAgents<0>>::Type>(setup);
  }
}

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
