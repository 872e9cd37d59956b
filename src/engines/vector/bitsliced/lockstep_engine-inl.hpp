// The base class of the bit-sliced engines. It holds the histories of a bundle's runs, their rows of answers,
// the masks of the agents that exist, and the trace of the last block. common/layout.hpp defines the terms.
#if defined(MG_VECTOR_LOCKSTEP_ENGINE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_LOCKSTEP_ENGINE_INL
#undef MG_VECTOR_LOCKSTEP_ENGINE_INL
#else
#define MG_VECTOR_LOCKSTEP_ENGINE_INL
#endif

#include <algorithm>
#include <vector>

#include "engines/vector/bitsliced/thermal-inl.hpp"
#include "engines/vector/common/layout.hpp"
#include "engines/vector/common/pack_answers-inl.hpp"
#include "engines/vector/common/pack_log-inl.hpp"
#include "model/rules/payoff.hpp"
#include "model/rules/winner.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

/// Columns are numbered pack by pack.
template <std::size_t RunLanes>
class LockstepEngine : public Engine {
 public:
  Trace trace(std::size_t run) const final {
    const std::size_t run_words = block_steps * words_;
    return {.steps = &log_[run * RunLanes],
            .stride = packs_ * word_lanes,
            .choices = choices_.empty() ? nullptr : &choices_[run * run_words * model_.strategies],
            .choice_words = words_,
            .winners = winners_.empty() ? nullptr : &winners_[run * run_words],
            .payments = pays_for_another_step_ ? &payments_[run * RunLanes] : nullptr};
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

  explicit LockstepEngine(const EngineSetup& setup)
      : model_(setup.model),
        runs_(setup.runs),
        time_(setup.step()),
        columns_(vectors_for(words_of(model_), RunLanes)),
        words_(columns_ * RunLanes),
        packs_(vectors_for(runs_.size(), pack_runs)),
        answers_(setup, packs_),
        pack_histories_(packs_),
        present_(columns_),
        alloy_(columns_),
        producers_(columns_),
        log_(block_steps * packs_ * word_lanes),
        payments_(pays_for_another_step_ ? block_steps * packs_ * word_lanes : 0) {
    assert(std::ranges::all_of(
        runs_, [&](const RunSetup& run) { return (run.saved ? run.saved->step : 0) == time_; }));
    for (std::size_t pack = 0; pack < packs_; ++pack) {
      pack_histories_[pack].load([&](std::size_t lane) {
        const RunSetup& run = run_at(pack, lane);
        return run.saved ? run.saved->shared : first_shared_state(model_, run.seed);
      });
    }
    for (std::size_t column = 0; column < columns_; ++column) {
      present_[column] = first_agents(model_.agents, column);
      alloy_[column] = present_[column] ^ first_agents(model_.agents - model_.alloy_agents, column);
      producers_[column] = first_agents(model_.producers, column);
    }
  }

  Words first_agents(int count, std::size_t column) const {
    return from_lanes(WordTag(),
                      [&](std::size_t lane) { return agents_below(count, word_at(column, lane)); });
  }

  /// Subtracting this from 2 n1 gives the excess of model/rules/winner.hpp, if there is a resource level or
  /// all agents play.
  Words twice_resource_level() const {
    return hn::Set(WordTag(), -excess_of(model_, -model_.agents, model_.agents));
  }

  /// The number of columns in one pack.
  std::size_t columns() const { return columns_; }
  /// The run in a lane. Unused lanes repeat the last run.
  const RunSetup& run_at(std::size_t pack, std::size_t lane) const {
    return runs_[std::min(pack * pack_runs + lane / RunLanes, runs_.size() - 1)];
  }
  std::size_t word_at(std::size_t column, std::size_t lane) const {
    return column % columns() * RunLanes + lane % RunLanes;
  }

  BitPosition position_of(std::size_t run, std::size_t agent) const {
    const std::size_t word = agent / word_agents;
    return {run / pack_runs * columns() + word / RunLanes, run % pack_runs * RunLanes + word % RunLanes,
            agent % word_agents};
  }

  /// A function from a column and a lane to their run and word, for LaneThermal.
  auto owners() const {
    return [this](std::size_t column, std::size_t lane) {
      return std::pair(&run_at(column / columns(), lane), word_at(column, lane));
    };
  }

  void load_tie_coins(LaneGenerator<WordTag>& coins, std::size_t column) const {
    coins.load([&](std::size_t lane) {
      const auto [run, word] = owners()(column, lane);
      return run->saved && word < run->saved->tie_coins.size() ? run->saved->tie_coins[word]
                                                               : open_stream(run->seed, Stream::ties, word);
    });
  }

  /// Calls load(state, agent, position) for each agent of each run that resumes from a checkpoint, in unused
  /// lanes too.
  template <class Load>
  void load_agents(Load load) const {
    for (std::size_t run = 0; run < packs_ * pack_runs; ++run) {
      const std::optional<GameState>& saved = runs_[std::min(run, runs_.size() - 1)].saved;
      for (int agent = 0; saved && agent < model_.agents; ++agent)
        load(*saved, agent, position_of(run, agent));
    }
  }

  /// Returns a run's state, except for the window and the totals. `save(position, scores)` fills in one
  /// agent's scores, and returns its sole leader.
  template <class CoinsOf, class Save>
  GameState save_agents(std::size_t run, CoinsOf coins_of, const LaneThermal& thermal, Save save) const {
    GameState state;
    state.step = time_;
    state.shared = pack_histories_[run / pack_runs].save(position_of(run, 0).lane);
    const std::size_t agents = model_.agents, slots = model_.strategies;
    state.scores.resize(agents * slots);
    for (std::size_t agent = 0; agent < agents; ++agent) {
      const BitPosition position = position_of(run, agent);
      state.measured.only_best_slots.push_back(
          save(position, std::span(state.scores).subspan(agent * slots, slots)));
      if (position.bit > 0) continue;
      state.tie_coins.push_back(coins_of(position.column).in_lane(position.lane));
      if (model_.is_thermal())
        state.choice_draws.push_back(thermal.generator(position.column, position.lane));
    }
    return state;
  }

  /// Stores choice(column, slot) for the trace.
  template <class Choice>
  HWY_INLINE void store_choices(std::size_t step, Choice choice) {
    if (choices_are_wanted_at(step)) store_rows(choices_, step, model_.strategies, choice);
  }

  /// Stores winners(column, the winning option of its pack) for the trace.
  template <class Winners>
  HWY_INLINE void store_winners(std::size_t step, Winners winners) {
    store_rows(winners_, step, 1, [&](std::size_t column, std::size_t /*row*/) HWY_ATTR {
      return winners(column, pack_histories_[column / columns()].winner);
    });
  }

  /// The sum of counts(column) over one run's lanes and columns.
  template <class Counts>
  std::int64_t sum_over_run(std::size_t run, Counts counts) const {
    Words sum = hn::Zero(WordTag());
    for (std::size_t column = 0; column < columns(); ++column)
      sum = sum + counts(run / pack_runs * columns() + column);
    return static_cast<std::int64_t>(to_lanes(sum_in_run<RunLanes>(sum))[run % pack_runs * RunLanes]);
  }

  const Model& model_;
  std::span<const RunSetup> runs_;
  std::int64_t time_;  // steps played
  std::size_t columns_, words_, packs_;
  PackAnswers<RunLanes> answers_;
  AlignedArray<PackHistory> pack_histories_;
  // For each column of a pack: the agents below N, an alloy's second group, and the producers.
  AlignedArray<Words> present_, alloy_, producers_;
  const bool pays_for_another_step_ = pays_for_another_step(model_);
  AlignedArray<std::uint64_t> log_, payments_;  // Steps as played and as paid: [step][pack][lane]

 private:
  /// `kept` is [run][step][row][word].
  template <class Agents>
  HWY_INLINE void store_rows(std::vector<std::uint64_t>& kept, std::size_t step, std::size_t rows,
                             Agents agents) {
    const std::size_t run_words = block_steps * rows * words_;
    kept.resize(packs_ * pack_runs * run_words);
    for (std::size_t pack = 0; pack < packs_; ++pack) {
      for (std::size_t index = 0; index < columns(); ++index) {
        for (std::size_t row = 0; row < rows; ++row) {
          const auto lanes = to_lanes(agents(pack * columns() + index, row) & present_[index]);
          std::uint64_t* words =
              &kept[pack * pack_runs * run_words + (step * rows + row) * words_ + index * RunLanes];
          for (std::size_t run = 0; run < pack_runs; ++run)
            std::copy_n(&lanes[run * RunLanes], RunLanes, words + run * run_words);
        }
      }
    }
  }

  std::vector<std::uint64_t> choices_, winners_;
};

template <template <std::size_t> class SomeEngine>
std::unique_ptr<Engine> make_lockstep_engine(const EngineSetup& setup) {
  if (shares_vectors(setup.model, setup.runs.size(), word_lanes))
    return std::make_unique<SomeEngine<1>>(setup);
  return std::make_unique<SomeEngine<word_lanes>>(setup);
}

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
