// What the bit-sliced engines share: several runs in lockstep, their referees, their answers and their
// traces.
#if defined(MG_VECTOR_LOCKSTEP_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_LOCKSTEP_INL
#undef MG_VECTOR_LOCKSTEP_INL
#else
#define MG_VECTOR_LOCKSTEP_INL
#endif

#include <algorithm>
#include <vector>

#include "game/footprint.hpp"
#include "game/vector/answer_rows.hpp"
#include "game/vector/pack-inl.hpp"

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

  void sum_block(int steps, std::span<BlockSums> sums) const final {
    for (std::size_t pack = 0; pack < packs_; ++pack) {
      Words attendance = hn::Zero(WordTag()), squares = attendance, margins = attendance;
      for (int t = 0; t < steps; ++t) {
        const auto one = attendance_of(hn::Load(WordTag(), &log_[(t * packs_ + pack) * word_lanes]));
        const Words margin = hn::BitCast(WordTag(), hn::Abs(one));
        attendance = attendance + hn::BitCast(WordTag(), one);
        squares = squares + multiply_low_halves(margin, margin);
        margins = margins + margin;
      }
      for (std::size_t run = pack * pack_runs; run < std::min(sums.size(), (pack + 1) * pack_runs); ++run) {
        const auto of_run = [&](Words& words) {
          return static_cast<std::int64_t>(lane_of(words, run % pack_runs));
        };
        sums[run] = {of_run(attendance), of_run(squares), of_run(margins)};
      }
    }
  }

 protected:
  static constexpr std::size_t pack_runs = word_lanes / RunLanes;

  explicit Lockstep(const EngineSetup& setup)
      : model_(setup.model),
        runs_(setup.runs),
        columns_((words_of(model_) + RunLanes - 1) / RunLanes),
        words_(columns_ * RunLanes),
        packs_((runs_.size() + pack_runs - 1) / pack_runs),
        referees_(packs_),
        present_(columns_),
        alloy_(columns_),
        log_(block_steps * packs_ * word_lanes) {
    for (std::size_t pack = 0; pack < packs_; ++pack) {
      for (std::size_t run = 0; run < pack_runs; ++run)
        answers_.emplace_back(model_, setup.schedule, run_at(pack, run * RunLanes).disorder, RunLanes);
      first_rows_[pack] = from_lanes(WordTag(), [&](std::size_t lane) {
        return reinterpret_cast<std::uintptr_t>(answers_[pack * pack_runs + lane / RunLanes].first_row());
      });
      PackReferee& referee = referees_[pack];
      referee.histories.open(
          [&](std::size_t lane) { return open_stream(run_at(pack, lane).seed, Stream::history); });
      referee.deadlocks.open(
          [&](std::size_t lane) { return open_stream(run_at(pack, lane).seed, Stream::deadlock); });
      referee.history = referee.draw_history(PackReferee::Rules(model_));
    }
    row_bytes_[0] = hn::Set(WordTag(), answers_[0].stride() * sizeof(std::uint64_t));
    on_demand_ = answers_[0].stride() == 0;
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

  /// Turns a pack to the rows of these histories.
  HWY_INLINE void look_up(std::size_t pack, Words histories) {
    if (on_demand_) [[unlikely]]
      return make_rows(pack, to_lanes(histories));
    const Words rows = first_rows_[pack] + multiply_low_halves(histories, row_bytes_[0]);
    hn::Store(rows, WordTag(), reinterpret_cast<std::uint64_t*>(&rows_[pack * word_lanes]));
  }

  HWY_INLINE PackRows<RunLanes> rows_of(std::size_t pack, std::size_t slots) const {
    return {&rows_[pack * word_lanes], slots};
  }

  /// Stores choice(column, slot) for the trace.
  template <class Choice>
  HWY_INLINE void keep(std::size_t step, Choice choice) {
    choices_.resize(answers_.size() * choices_per_run());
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
  AlignedArray<PackReferee> referees_;
  AlignedArray<Words> present_, alloy_;
  AlignedArray<std::uint64_t> log_;

 private:
  static_assert(sizeof(void*) == sizeof(std::uint64_t), "a lane holds an address");

  HWY_NOINLINE void make_rows(std::size_t pack, const std::array<std::uint64_t, word_lanes>& histories) {
    for (std::size_t run = 0; run < pack_runs; ++run)
      rows_[pack * word_lanes + run] =
          answers_[pack * pack_runs + run].row(static_cast<std::uint32_t>(histories[run]));
  }

  std::size_t choices_per_run() const { return block_steps * words_ * model_.strategies; }

  std::vector<AnswerRows> answers_;
  AlignedArray<Words> first_rows_{packs_}, row_bytes_{1};
  AlignedArray<const std::uint64_t*> rows_{packs_ * word_lanes};
  bool on_demand_ = false;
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
