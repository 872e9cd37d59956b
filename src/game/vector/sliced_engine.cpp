// The basic game on bit-sliced agents, for several runs in lockstep.
#include <algorithm>
#include <vector>

#include "game/footprint.hpp"
#include "game/vector/answer_rows.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "game/vector/sliced_engine.cpp"
#include <hwy/foreach_target.h>

#include "game/vector/pack-inl.hpp"
#include "game/vector/sliced_agents-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {
namespace {

template <std::size_t RunLanes, class Agents>
class SlicedEngine final : public Engine {
 public:
  explicit SlicedEngine(const EngineSetup& setup)
      : model_(setup.model),
        words_(padded_words(model_)),
        packs_((setup.runs.size() + pack_runs - 1) / pack_runs),
        far_planes_(GapCounter::far_planes(setup.schedule.total_steps())),
        agents_(packs_ * columns(), model_.strategies),
        referees_(packs_),
        present_(columns()),
        far_(packs_ * columns() * agents_.gaps_per_column() * far_planes_),
        log_(block_steps * packs_ * word_lanes) {
    // Lanes that no run fills repeat the last run.
    const auto run_at = [&](std::size_t run) -> auto& {
      return setup.runs[std::min(run, setup.runs.size() - 1)];
    };
    for (std::size_t run = 0; run < packs_ * pack_runs; ++run) {
      answers_.emplace_back(model_, setup.schedule, run_at(run).disorder);
    }
    for (std::size_t pack = 0; pack < packs_; ++pack) {
      const auto seed = [&](std::size_t lane) { return run_at(pack * pack_runs + lane / RunLanes).seed; };
      PackReferee& referee = referees_[pack];
      referee.histories.open([&](std::size_t lane) { return open_stream(seed(lane), Stream::history); });
      referee.deadlocks.open([&](std::size_t lane) { return open_stream(seed(lane), Stream::deadlock); });
      referee.history = referee.draw_history(PackReferee::Rules(model_));
      for (std::size_t column = 0; column < columns(); ++column) {
        const auto word = [&](std::size_t lane) { return column * RunLanes + lane % RunLanes; };
        present_[column] =
            from_lanes(WordTag(), [&](std::size_t lane) { return agents_below(model_.agents, word(lane)); });
        agents_.coins(pack * columns() + column).open([&](std::size_t lane) {
          return open_stream(seed(lane), Stream::ties, word(lane));
        });
      }
    }
  }

  void play(int steps, bool keep_choices) override {
    const PackReferee::Rules rules(model_);
    const std::size_t packs = packs_, columns = this->columns();
    std::uint64_t* log = log_.data();
    if (keep_choices) choices_.resize(answers_.size() * choices_per_run());
    for (int t = 0; t < steps; ++t) {
      // The packs are independent, so the CPU overlaps their long chains from history to winner.
      for (std::size_t pack = 0; pack < packs; ++pack, log += word_lanes) {
        hn::Store(referees_[pack].close_step(count_ones(pack), rules), WordTag(), log);
      }
      if (keep_choices) keep(t);
      for (std::size_t pack = 0; pack < packs; ++pack) {
        const Words winner = referees_[pack].winner;
        for (std::size_t column = 0; column < columns; ++column)
          agents_.learn(pack * columns + column, winner);
      }
      if (++time_ % GapCounter::settle_steps == 0) settle();
    }
  }

  Trace trace(std::size_t run) const override {
    return {&log_[run * RunLanes], packs_ * word_lanes,
            choices_.empty() ? nullptr : &choices_[run * choices_per_run()], words_};
  }

  void start_measuring() override {
    for (std::size_t index = 0; index < packs_ * columns(); ++index) {
      agents_.never_tied(index) = present_[index % columns()];
    }
  }

  AgentTotals totals(std::size_t run) const override {
    Words frozen = hn::Zero(WordTag());
    for (std::size_t column = 0; column < columns(); ++column) {
      frozen = frozen + count_bits(agents_.never_tied(run / pack_runs * columns() + column));
    }
    return {.frozen = to_lanes(sum_in_run<RunLanes>(frozen))[run % pack_runs * RunLanes]};
  }

 private:
  static constexpr std::size_t pack_runs = word_lanes / RunLanes;

  std::size_t columns() const { return pack_runs > 1 ? 1 : words_ / RunLanes; }
  std::size_t choices_per_run() const { return block_steps * words_ * model_.strategies; }

  /// Lets a pack's agents decide, and returns n1.
  HWY_INLINE Words count_ones(std::size_t pack) {
    const auto* histories = reinterpret_cast<const std::uint64_t*>(&referees_[pack].history);
    PackRows<RunLanes> rows{{}, words_, 0};
    for (std::size_t run = 0; run < pack_runs; ++run) {
      rows.rows[run] =
          answers_[pack * pack_runs + run].row(static_cast<std::uint32_t>(histories[run * RunLanes]));
    }
    const std::size_t columns = this->columns();
    Words ones = hn::Zero(WordTag());
    for (std::size_t column = 0; column < columns; ++column, rows.first_word += RunLanes) {
      ones = ones + count_bits(agents_.decide(pack * columns + column, rows, present_[column]));
    }
    return sum_in_run<RunLanes>(ones);
  }

  void settle() {
    const std::size_t gaps = packs_ * columns() * agents_.gaps_per_column();
    const std::size_t reached = GapCounter::far_planes(time_);
    for (std::size_t gap = 0; gap < gaps; ++gap) agents_.gap(gap).settle(&far_[gap * far_planes_], reached);
  }

  void keep(std::size_t step) {
    const std::size_t slots = model_.strategies;
    for (std::size_t index = 0; index < packs_ * columns(); ++index) {
      const std::size_t pack = index / columns(), column = index % columns();
      for (std::size_t slot = 0; slot < slots; ++slot) {
        const auto lanes = to_lanes(agents_.choice(index, slot) & present_[column]);
        const std::size_t word = (step * slots + slot) * words_ + column * RunLanes;
        for (std::size_t run = 0; run < pack_runs; ++run) {
          std::copy_n(&lanes[run * RunLanes], RunLanes,
                      &choices_[(pack * pack_runs + run) * choices_per_run() + word]);
        }
      }
    }
  }

  const Model& model_;
  std::size_t words_, packs_, far_planes_;
  std::int64_t time_ = 0;
  Agents agents_;
  AlignedArray<PackReferee> referees_;
  AlignedArray<Words> present_, far_;
  AlignedArray<std::uint64_t> log_;
  std::vector<AnswerRows> answers_;
  std::vector<std::uint64_t> choices_;
};

/// Picks the narrowest share of a vector that holds a run.
template <class Agents, std::size_t RunLanes = std::min<std::size_t>(2, word_lanes)>
std::unique_ptr<Engine> make_for(const EngineSetup& setup) {
  if constexpr (RunLanes < word_lanes) {
    if (padded_words(setup.model) > int{RunLanes}) return make_for<Agents, 2 * RunLanes>(setup);
  }
  return std::make_unique<SlicedEngine<RunLanes, Agents>>(setup);
}

}  // namespace

std::unique_ptr<Engine> make_sliced_engine(const EngineSetup& setup) {
  switch (setup.model.strategies) {
    case 2: return make_for<PairAgents>(setup);
    case 3: return make_for<ManyAgents<3>>(setup);
    case 4: return make_for<ManyAgents<4>>(setup);
    default: return make_for<ManyAgents<0>>(setup);
  }
}

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
