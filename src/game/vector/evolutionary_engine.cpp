// The evolutionary game: plain/evolutionary.cpp's step, with one agent to a byte.
#include <array>
#include <vector>

#include "game/trend.hpp"
#include "game/vector/answer_rows.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "game/vector/evolutionary_engine.cpp"
#include <hwy/foreach_target.h>

#include "game/engine.hpp"
#include "game/vector/agent_lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {
namespace {

using ByteTag = hn::ScalableTag<std::int8_t>;
using Bytes = hn::Vec<ByteTag>;
constexpr std::size_t byte_lanes = hn::MaxLanes(ByteTag());

/// Agents to whom something rare has happened in this step.
class AgentList {
 public:
  explicit AgentList(std::size_t most) : agents_(most + word_agents) {}

  /// Writing AtOnce entries that may be void is cheaper than a branch that cannot be predicted.
  template <int AtOnce>
  static HWY_INLINE void add(std::uint32_t*& end, std::uint64_t word, std::size_t first) {
    std::uint32_t* next = std::exchange(end, end + __builtin_popcountll(word));
    do {
      for (int i = 0; i < AtOnce; ++i, word &= word - 1)
        *next++ = static_cast<std::uint32_t>(first + __builtin_ctzll(word | std::uint64_t{1} << 63));
    } while (word != 0);
  }

  std::uint32_t* begin() { return agents_.data(); }

 private:
  std::vector<std::uint32_t> agents_;
};

/// Plays several runs in lockstep, phase by phase, so that the CPU overlaps them. The agents of all runs
/// share one numbering, 2^run_shift to a run.
///
/// An agent's reserve is its score less the lowest safe one. A byte holds the reserve up to `most_near`, and
/// the rest is settled every `settle_steps`. That is exact: an agent with a rest cannot be ruined in between.
class EvolutionaryEngine final : public Engine {
 public:
  explicit EvolutionaryEngine(const EngineSetup& setup)
      : model_(setup.model),
        size_(((setup.runs.size() - 1) << run_shift_) + lanes_),
        log_(block_steps * setup.runs.size()) {
    std::fill_n(p_top_.data(), size_, INT8_MIN);  // past N nobody follows
    runs_.reserve(setup.runs.size());
    for (const RunSetup& run : setup.runs) {
      const std::size_t first = runs_.size() << run_shift_;
      runs_.push_back({{model_, run.seed},
                       {model_, setup.schedule, run.seed},
                       {model_, run.seed},
                       {lanes_ / 4, run.seed},
                       FineBits(run.seed),
                       first});
      for (int i = 0; i < model_.agents; ++i) restart(first + i, runs_.back().mutator.first());
    }
  }

  void play(int steps, bool /*keep_choices*/) override {
    for (int t = 0; t < steps; ++t) {
      if (measured_++ % PHistogram::interval == 0) {
        for (Run& run : runs_) run.histogram.observe(std::span(p_).subspan(run.first, model_.agents));
      }
      std::uint32_t* end = list_.begin();
      for (Run& run : runs_) decide(run, end);
      for (const std::uint32_t* open = list_.begin(); open < end; ++open) decide_by_fine_bits(*open);
      std::uint64_t* log = &log_[t * runs_.size()];
      for (Run& run : runs_) *log++ = close_step(run).bits;
      end = list_.begin();
      for (const Run& run : runs_) pay(run, end);
      for (const std::uint32_t* ruined = list_.begin(); ruined < end; ++ruined)
        restart(*ruined, runs_[*ruined >> run_shift_].mutator.redraw(p_[*ruined]));
      if (++step_ % settle_steps == 0) settle();
    }
  }

  Trace trace(std::size_t run) const override { return {&log_[run], runs_.size()}; }

  void start_measuring() override {
    for (Run& run : runs_) run.histogram = {};
    measured_ = 0;
  }

  AgentTotals totals(std::size_t run) const override {
    return {.frozen = std::nullopt, .p_histogram = runs_[run].histogram.fractions()};
  }

 private:
  static constexpr int most_near = 64, settle_steps = 63;

  struct Run {
    Referee referee;
    Trend trend;
    Mutator mutator;
    LaneWhims whims;
    FineBits fine_bits;
    std::size_t first;
    int followers = 0;
    std::int8_t followers_won = 0;  // all ones if they did
    PHistogram histogram = {};
  };

  /// The top byte of p decides, unless the whim equals it. Both count from -128.
  HWY_INLINE void decide(Run& run, std::uint32_t*& open_end) {
    const ByteTag d;
    run.whims.redraw();
    const std::int8_t *whims = run.whims.as<std::int8_t>(), *p_top = &p_top_[run.first];
    std::int8_t* follows = &follows_[run.first];
    int followers = 0;
    for (std::size_t first = 0, end = lanes_, offset = run.first; first < end; first += word_agents) {
      std::uint64_t following = 0, open = 0;
      for (std::size_t i = 0; i < word_agents; i += byte_lanes) {
        const Bytes whim = hn::Load(d, whims + first + i), limit = hn::Load(d, p_top + first + i);
        hn::Store(hn::VecFromMask(d, whim < limit), d, follows + first + i);
        following |= to_bits<ByteTag>(whim < limit, i);
        open |= to_bits<ByteTag>(whim == limit, i);
      }
      followers += __builtin_popcountll(following);
      AgentList::add<1>(open_end, first + word_agents < end ? open : open & last_word_, offset + first);
    }
    run.followers = followers;
  }

  HWY_INLINE void decide_by_fine_bits(std::size_t agent) {
    Run& run = runs_[agent >> run_shift_];
    const bool follows = run.fine_bits(step_, agent - run.first) >> (32 - p_fine_bits) <
                         static_cast<std::uint32_t>(p_[agent]) % (1U << p_fine_bits);
    follows_[agent] = static_cast<std::int8_t>(-follows);
    run.followers += follows;
  }

  HWY_INLINE Step close_step(Run& run) const {
    const std::uint32_t history = run.referee.history();
    std::int8_t& trend = run.trend.after(history);
    const int attendance = trend * (2 * run.followers - model_.agents),
              winner = run.referee.close_step(attendance);
    run.followers_won = static_cast<std::int8_t>(-(trend == winner));
    trend = static_cast<std::int8_t>(winner);
    return Step::of(history, attendance, winner);
  }

  HWY_INLINE void pay(const Run& run, std::uint32_t*& ruined_end) {
    const ByteTag d;
    const Bytes followers_won = hn::Set(d, run.followers_won), one = hn::Set(d, 1);
    const std::int8_t* follows = follows_.data();
    std::int8_t* near = near_.data();
    for (std::size_t first = run.first, end = first + lanes_; first < end; first += word_agents) {
      std::uint64_t ruined = 0;
      for (std::size_t i = 0; i < word_agents; i += byte_lanes) {
        const Bytes reserve =
            hn::Load(d, near + first + i) + ((hn::Load(d, follows + first + i) ^ followers_won) | one);
        hn::Store(reserve, d, near + first + i);
        ruined |= to_bits<ByteTag>(reserve < hn::Zero(d), i);
      }
      AgentList::add<3>(ruined_end, first + word_agents < end ? ruined : ruined & last_word_, first);
    }
  }

  HWY_INLINE void restart(std::size_t agent, std::int32_t p) {
    p_[agent] = p;
    p_top_[agent] = static_cast<std::int8_t>((p >> p_fine_bits) + INT8_MIN);
    if (first_reserve_ > most_near) [[unlikely]]
      return set_reserve(agent, first_reserve_);
    near_[agent] = static_cast<std::int8_t>(first_reserve_);  // a ruined agent has no rest
  }

  /// Only the few agents who have a rest, or need one, are touched.
  void settle() {
    const ByteTag d;
    for (const Run& run : runs_) {
      for (std::size_t first = run.first, end = first + lanes_; first < end; first += word_agents) {
        std::uint64_t unsettled = std::exchange(with_rest_[first / word_agents], 0);
        for (std::size_t i = 0; i < word_agents; i += byte_lanes)
          unsettled |= to_bits<ByteTag>(hn::Load(d, &near_[first + i]) > hn::Set(d, most_near), i);
        for_each_bit(first + word_agents < end ? unsettled : unsettled & last_word_, first,
                     [&](std::size_t agent) { set_reserve(agent, near_[agent] + far_[agent]); });
      }
    }
  }

  void set_reserve(std::size_t agent, std::int64_t reserve) {
    const std::int64_t rest = std::max<std::int64_t>(reserve - most_near, 0);
    far_[agent] = rest;
    with_rest_[agent / word_agents] |= std::uint64_t{rest > 0} << agent % word_agents;
    near_[agent] = static_cast<std::int8_t>(reserve - rest);
  }

  const Model& model_;
  const std::size_t lanes_ = std::size_t{word_agents} * words_of(model_),
                    run_shift_ = std::bit_width(lanes_ - 1), size_;
  const std::uint64_t last_word_ = agents_below(model_.agents, words_of(model_) - 1);
  const std::int64_t first_reserve_ = -lowest_safe_score(model_);
  std::uint64_t step_ = 0, measured_ = 0;
  std::vector<Run> runs_;
  AlignedArray<std::int8_t> p_top_{size_}, near_{size_}, follows_{size_};
  std::vector<std::int32_t> p_ = std::vector<std::int32_t>(size_);
  std::vector<std::int64_t> far_ = std::vector<std::int64_t>(size_);
  std::vector<std::uint64_t> with_rest_ = std::vector<std::uint64_t>(size_ / word_agents);
  AgentList list_{size_};
  std::vector<std::uint64_t> log_;
};

}  // namespace

std::unique_ptr<Engine> make_evolutionary_engine(const EngineSetup& setup) {
  return std::make_unique<EvolutionaryEngine>(setup);
}

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
