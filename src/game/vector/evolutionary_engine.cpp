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

/// Agents to whom something rare has happened in this step. Who they are cannot be predicted, so they are
/// listed and visited without a branch.
struct RareAgents {
  std::uint64_t bits;
  std::size_t word;

  static HWY_INLINE void add(RareAgents*& end, std::uint64_t bits, std::size_t word) {
    *end = {bits, word};
    end += bits != 0;
  }

  /// Calls visit(word, agent), in ascending order.
  template <class Visit>
  static HWY_INLINE void drain(const RareAgents* next, const RareAgents* end, Visit visit) {
    for (std::uint64_t unvisited = ~std::uint64_t{0}; next < end;) {
      const std::uint64_t bits = next->bits & unvisited, rest = bits & (bits - 1);
      const std::size_t word = next->word;
      const std::uint64_t is_last = rest == 0;
      next += is_last;
      unvisited = rest - is_last;  // all ones for a new word
      visit(word, word * word_agents + __builtin_ctzll(bits));
    }
  }
};

/// Plays several runs in lockstep, phase by phase, so that the CPU overlaps them. The agents of all runs
/// share one numbering, and each run starts a new word.
///
/// An agent's reserve is its score less the lowest safe one. A byte holds the reserve up to `most_near`, and
/// the rest is settled every `settle_steps`. That is exact: an agent with a rest cannot be ruined in between.
class EvolutionaryEngine final : public Engine {
 public:
  explicit EvolutionaryEngine(const EngineSetup& setup)
      : model_(setup.model),
        size_(setup.runs.size() * run_words_ * word_agents),
        whims_(run_words_ * word_agents / 4, setup.runs),
        log_(block_steps * setup.runs.size()) {
    std::fill_n(p_top_.data(), size_, INT8_MIN);  // past N nobody follows
    runs_.reserve(setup.runs.size());
    for (const RunSetup& run : setup.runs) {
      const std::size_t first = words_.size() * word_agents;
      runs_.push_back({{model_, run.seed},
                       {model_, setup.schedule, run.seed},
                       {model_, run.seed},
                       FineBits(run.seed),
                       first});
      for (std::size_t word = 0; word < run_words_; ++word)
        words_.push_back({&runs_.back(), agents_below(model_.agents, word)});
      for (int i = 0; i < model_.agents; ++i) restart(first + i, runs_.back().mutator.first());
    }
  }

  void play(int steps, bool /*keep_choices*/) override {
    std::uint64_t* log = log_.data();
    for (int t = 0; t < steps; ++t) {
      if (measured_++ % PHistogram::interval == 0) {
        for (Run& run : runs_) run.histogram.observe(std::span(p_).subspan(run.first, model_.agents));
      }
      decide();
      for (Run& run : runs_) *log++ = close_step(run).bits;
      pay();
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
    FineBits fine_bits;
    std::size_t first;
    int followers = 0;
    std::int8_t followers_won = 0;  // all ones if they did
    PHistogram histogram = {};
  };
  struct Word {
    Run* run;
    std::uint64_t present, with_rest = 0;
  };

  /// The top byte of p decides, unless the whim equals it. Both count from -128.
  HWY_INLINE void decide() {
    const ByteTag d;
    whims_.redraw();
    const std::int8_t *whims = whims_.as<std::int8_t>(), *p_top = p_top_.data();
    std::int8_t* follows = follows_.data();
    const std::span<const Word> words = words_;
    RareAgents* end = rare_.data();
    for (std::size_t word = 0; word < words.size(); ++word) {
      std::uint64_t following = 0, open = 0;
      for (std::size_t i = 0, first = word * word_agents; i < word_agents; i += byte_lanes) {
        const Bytes whim = hn::Load(d, whims + first + i), limit = hn::Load(d, p_top + first + i);
        hn::Store(hn::VecFromMask(d, whim < limit), d, follows + first + i);
        following |= to_bits<ByteTag>(whim < limit, i);
        open |= to_bits<ByteTag>(whim == limit, i);
      }
      words[word].run->followers += __builtin_popcountll(following);
      RareAgents::add(end, open & words[word].present, word);
    }
    RareAgents::drain(rare_.data(), end,
                      [&, step = step_, p = p_.data()](std::size_t word, std::size_t agent) HWY_ATTR {
                        Run& run = *words[word].run;
                        const bool below = run.fine_bits(step, agent - run.first) >> (32 - p_fine_bits) <
                                           static_cast<std::uint32_t>(p[agent]) % (1U << p_fine_bits);
                        follows[agent] = static_cast<std::int8_t>(-below);
                        run.followers += below;
                      });
  }

  HWY_INLINE Step close_step(Run& run) const {
    const std::uint32_t history = run.referee.history();
    std::int8_t& trend = run.trend.after(history);
    const int attendance = trend * (2 * std::exchange(run.followers, 0) - model_.agents),
              winner = run.referee.close_step(attendance);
    run.followers_won = static_cast<std::int8_t>(-(trend == winner));
    trend = static_cast<std::int8_t>(winner);
    return Step::of(history, attendance, winner);
  }

  HWY_INLINE void pay() {
    const ByteTag d;
    const Bytes one = hn::Set(d, 1);
    const std::int8_t* follows = follows_.data();
    std::int8_t* near = near_.data();
    const std::span<const Word> words = words_;
    RareAgents* end = rare_.data();
    for (std::size_t word = 0; word < words.size(); ++word) {
      const Bytes followers_won = hn::Set(d, words[word].run->followers_won);
      std::uint64_t ruined = 0;
      for (std::size_t i = 0, first = word * word_agents; i < word_agents; i += byte_lanes) {
        const Bytes reserve =
            hn::Load(d, near + first + i) + ((hn::Load(d, follows + first + i) ^ followers_won) | one);
        hn::Store(reserve, d, near + first + i);
        ruined |= to_bits<ByteTag>(reserve < hn::Zero(d), i);
      }
      RareAgents::add(end, ruined & words[word].present, word);
    }
    RareAgents::drain(rare_.data(), end, [&](std::size_t word, std::size_t agent) HWY_ATTR {
      restart(agent, words[word].run->mutator.redraw(p_[agent]));
    });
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
    for (std::size_t word = 0; word < words_.size(); ++word) {
      const std::size_t first = word * word_agents;
      std::uint64_t unsettled = std::exchange(words_[word].with_rest, 0);
      for (std::size_t i = 0; i < word_agents; i += byte_lanes)
        unsettled |= to_bits<ByteTag>(hn::Load(d, &near_[first + i]) > hn::Set(d, most_near), i);
      for_each_bit(unsettled & words_[word].present, first,
                   [&](std::size_t agent) { set_reserve(agent, near_[agent] + far_[agent]); });
    }
  }

  void set_reserve(std::size_t agent, std::int64_t reserve) {
    const std::int64_t rest = std::max<std::int64_t>(reserve - most_near, 0);
    far_[agent] = rest;
    words_[agent / word_agents].with_rest |= std::uint64_t{rest > 0} << agent % word_agents;
    near_[agent] = static_cast<std::int8_t>(reserve - rest);
  }

  const Model& model_;
  const std::size_t run_words_ = words_of(model_), size_;
  const std::int64_t first_reserve_ = -lowest_safe_score(model_);
  std::uint64_t step_ = 0, measured_ = 0;
  std::vector<Run> runs_;
  std::vector<Word> words_;
  AlignedArray<std::int8_t> p_top_{size_}, near_{size_}, follows_{size_};
  std::vector<std::int32_t> p_ = std::vector<std::int32_t>(size_);
  std::vector<std::int64_t> far_ = std::vector<std::int64_t>(size_);
  AlignedArray<RareAgents> rare_{size_ / word_agents};
  LaneWhims whims_;
  std::vector<std::uint64_t> log_;
};

}  // namespace

std::unique_ptr<Engine> make_evolutionary_engine(const EngineSetup& setup) {
  return std::make_unique<EvolutionaryEngine>(setup);
}

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
