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
  using Base::answers_, Base::columns, Base::model_, Base::packs_, Base::present_, Base::referees_;

 public:
  explicit SlicedEngine(const EngineSetup& setup)
      : Base(setup),
        far_planes_(GapCounter::far_planes(
            std::max<std::int64_t>(setup.schedule.total_steps(), DoubtRule::most_tabled_gaps))),
        agents_(packs_ * columns(), model_.strategies),
        far_(packs_ * columns() * agents_.gaps_per_column() * far_planes_) {
    for (std::size_t column = 0; column < packs_ * columns(); ++column)
      this->open_by_word(agents_[column].coins, Stream::ties, column);
    for (std::size_t pack = 0; pack < packs_; ++pack) answers_.look_up(pack, referees_[pack].history);
  }

  void play(int steps, bool keep_choices) override {
    const PackReferee::Rules rules(model_);
    const Words everyone = hn::Set(WordTag(), model_.agents);
    const std::size_t packs = packs_;
    PackReferee* const referees = referees_.data();
    auto* log = reinterpret_cast<Words*>(this->log_.data());
    for (int t = 0; t < steps; ++t) {
      if constexpr (Thermal) {  // the doubts need all the new gaps at once
        for (std::size_t pack = 0; pack < packs; ++pack) {
          const Words winner = referees_[pack].winner;
          for (std::size_t column = pack * columns(), end = column + columns(); column < end; ++column)
            agents_[column].learn(winner);
        }
        doubts_.draw([&](std::size_t column) HWY_ATTR { return whole_gaps(column); });
      }
      // The packs are independent. Each referee comes after the next pack's agents, so that the CPU has work
      // during the long chain from a count to the next row.
      Words ones = everyone;
      for (std::size_t pack = 0; pack <= packs; ++pack) {
        const Words attendance = ones + ones - everyone;
        if (pack < packs) ones = count_ones(pack, keep_choices);
        if (pack == 0) continue;
        const Words step = referees[pack - 1].close_step(attendance, rules);
        answers_.look_up(pack - 1, referees[pack - 1].history);
        *log++ = step;
      }
      if (model_.alloy_agents > 0) count_alloy_wins();
      if (keep_choices)
        this->keep(t, [&](std::size_t column, std::size_t slot) HWY_ATTR { return choice(column, slot); });
      if (++time_ % GapCounter::settle_steps == 0) settle();
    }
  }

  void start_measuring() override {
    for (std::size_t column = 0; column < packs_ * columns(); ++column) {
      agents_[column].never_tied = present_[column % columns()];
      alloy_wins_[column] = hn::Zero(WordTag());
    }
  }

  AgentTotals totals(std::size_t run) const override {
    return {
        .frozen = this->total_of(
            run, [&](std::size_t column) HWY_ATTR { return count_bits(agents_[column].never_tied); }),
        .alloy_wins = this->total_of(run, [&](std::size_t column) HWY_ATTR { return alloy_wins_[column]; })};
  }

 private:
  /// Lets a pack's agents learn from the last step and decide, and returns n1.
  HWY_INLINE Words count_ones(std::size_t pack, bool keep_choices) {
    const PackRows<RunLanes> rows = answers_.rows_of(pack, agents_.slots());
    const Words winner = referees_[pack].winner;
    const std::size_t width = columns();
    Words ones = hn::Zero(WordTag());
    for (std::size_t column = 0; column < width; ++column) {
      const std::size_t index = pack * width + column;
      const Words present = present_[column];
      auto&& agents = agents_[index];
      if constexpr (!Thermal) agents.learn(winner);
      Words action =
          agents.decide([&](std::size_t slot) HWY_ATTR { return rows.answers(column, slot); }, present);
      if constexpr (Thermal) {
        // Where the two answers agree, only a recording can tell which strategy was played.
        const Words differ = agents.differ, asked = agents.decided & (keep_choices ? present : differ);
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
    return Thermal ? agents_[column].choice(slot) ^ contrary_[column] : agents_[column].choice(slot);
  }

  void count_alloy_wins() {
    for (std::size_t pack = 0; pack < packs_; ++pack) {
      for (std::size_t index = 0; index < columns(); ++index) {
        const std::size_t column = pack * columns() + index;
        Words action = agents_[column].action();
        if constexpr (Thermal) action = action ^ (contrary_[column] & agents_[column].differ);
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
