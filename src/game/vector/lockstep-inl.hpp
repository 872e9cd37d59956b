// What the bit-sliced engines share: several runs in lockstep, their referees and their traces.
#if defined(MG_VECTOR_LOCKSTEP_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_LOCKSTEP_INL
#undef MG_VECTOR_LOCKSTEP_INL
#else
#define MG_VECTOR_LOCKSTEP_INL
#endif

#include <algorithm>
#include <vector>

#include "game/footprint.hpp"
#include "game/vector/pack_answers-inl.hpp"
#include "game/vector/pack_log-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

/// A column is as many agents as fill a vector. Columns are numbered pack by pack.
template <std::size_t RunLanes>
class Lockstep : public Engine {
 public:
  Trace trace(std::size_t run) const final {
    return {&log_[run * RunLanes], packs_ * word_lanes,
            choices_.empty() ? nullptr : &choices_[run * choices_per_run()], words_};
  }

  void sum_block(int steps, bool with_visits, std::span<BlockSums> sums) const final {
    for (std::size_t pack = 0; pack < packs_; ++pack) {
      const PackLog log{reinterpret_cast<const Words*>(log_.data()) + pack, packs_, steps};
      const std::span<BlockSums> runs =
          sums.subspan(pack * pack_runs, std::min(pack_runs, sums.size() - pack * pack_runs));
      log.sum_moments(runs);
      if (with_visits) log.sum_visits(runs);
    }
  }

 protected:
  static constexpr std::size_t pack_runs = word_lanes / RunLanes;

  explicit Lockstep(const EngineSetup& setup)
      : model_(setup.model),
        runs_(setup.runs),
        columns_(vectors_for(words_of(model_), RunLanes)),
        words_(columns_ * RunLanes),
        packs_(vectors_for(runs_.size(), pack_runs)),
        answers_(setup, packs_),
        referees_(packs_),
        present_(columns_),
        alloy_(columns_),
        log_(block_steps * packs_ * word_lanes) {
    for (std::size_t pack = 0; pack < packs_; ++pack) {
      PackReferee& referee = referees_[pack];
      referee.histories.open(
          [&](std::size_t lane) { return open_stream(run_at(pack, lane).seed, Stream::history); });
      referee.deadlocks.open(
          [&](std::size_t lane) { return open_stream(run_at(pack, lane).seed, Stream::deadlock); });
      referee.history = referee.draw_history(PackReferee::Rules(model_));
    }
    for (std::size_t column = 0; column < columns_; ++column) {
      present_[column] = from_lanes(
          WordTag(), [&](std::size_t lane) { return agents_below(model_.agents, word_at(column, lane)); });
      alloy_[column] = present_[column] & from_lanes(WordTag(), [&](std::size_t lane) {
                         return ~agents_below(model_.agents - model_.alloy_agents, word_at(column, lane));
                       });
    }
  }

  /// Of one pack.
  std::size_t columns() const { return columns_; }
  /// Lanes that no run fills repeat the last run.
  const RunSetup& run_at(std::size_t pack, std::size_t lane) const {
    return runs_[std::min(pack * pack_runs + lane / RunLanes, runs_.size() - 1)];
  }
  std::size_t word_at(std::size_t column, std::size_t lane) const {
    return column % columns() * RunLanes + lane % RunLanes;
  }

  /// Gives each word of agents its own generator of this stream.
  void open_by_word(LaneGenerator<WordTag>& generator, Stream stream, std::size_t column) const {
    generator.open([&](std::size_t lane) {
      return open_stream(run_at(column / columns(), lane).seed, stream, word_at(column, lane));
    });
  }

  /// For LaneDoubts.
  auto owners() const {
    return [this](std::size_t column, std::size_t lane) {
      return std::pair(run_at(column / columns(), lane).seed, word_at(column, lane));
    };
  }

  /// Stores choice(column, slot) for the trace.
  template <class Choice>
  HWY_INLINE void keep(std::size_t step, Choice choice) {
    choices_.resize(packs_ * pack_runs * choices_per_run());
    const std::size_t slots = model_.strategies;
    for (std::size_t column = 0; column < packs_ * columns(); ++column) {
      for (std::size_t slot = 0; slot < slots; ++slot) {
        const auto lanes = to_lanes(choice(column, slot) & present_[column % columns()]);
        const std::size_t word = (step * slots + slot) * words_ + word_at(column, 0);
        for (std::size_t run = 0; run < pack_runs; ++run) {
          std::copy_n(&lanes[run * RunLanes], RunLanes,
                      &choices_[(column / columns() * pack_runs + run) * choices_per_run() + word]);
        }
      }
    }
  }

  /// The sum of counts(column) over one run's lanes and columns.
  template <class Counts>
  std::int64_t total_of(std::size_t run, Counts counts) const {
    Words sum = hn::Zero(WordTag());
    for (std::size_t column = 0; column < columns(); ++column)
      sum = sum + counts(run / pack_runs * columns() + column);
    return static_cast<std::int64_t>(to_lanes(sum_in_run<RunLanes>(sum))[run % pack_runs * RunLanes]);
  }

  const Model& model_;
  std::span<const RunSetup> runs_;
  std::size_t columns_, words_, packs_;
  PackAnswers<RunLanes> answers_;
  AlignedArray<PackReferee> referees_;
  AlignedArray<Words> present_, alloy_;
  AlignedArray<std::uint64_t> log_;

 private:
  std::size_t choices_per_run() const { return block_steps * words_ * model_.strategies; }

  std::vector<std::uint64_t> choices_;
};

template <template <std::size_t> class SomeEngine>
std::unique_ptr<Engine> make_lockstep(const EngineSetup& setup) {
  if (shares_vectors(setup.model, setup.runs.size(), word_lanes))
    return std::make_unique<SomeEngine<1>>(setup);
  return std::make_unique<SomeEngine<word_lanes>>(setup);
}

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
