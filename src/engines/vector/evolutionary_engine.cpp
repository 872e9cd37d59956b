// The engine for the evolutionary game. It plays the step of plain/evolutionary.cpp with one agent in each
// byte.
//
// For each agent it holds p and a reserve, which is its score minus the lowest score that avoids ruin. A step
// reads one byte of each: the top of p and the low part of the reserve. The few agents for whom a byte is not
// enough, or who are ruined, are then handled one by one.
#include <array>
#include <vector>

#include "engines/evolving_run.hpp"
#include "model/words.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "engines/vector/evolutionary_engine.cpp"
#include <hwy/foreach_target.h>

#include "engines/vector/common/uniforms-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {
namespace {

using ByteTag = hn::ScalableTag<std::int8_t>;
using Bytes = hn::Vec<ByteTag>;
constexpr std::size_t byte_lanes = hn::MaxLanes(ByteTag());

/// One entry in a list of the few agents that need individual handling at this step. They are unpredictable,
/// so the list is built and read without branching on them.
struct AgentList {
  std::uint64_t bits;
  std::size_t word;

  static HWY_INLINE void add(AgentList*& end, std::uint64_t bits, std::size_t word) {
    *end = {bits, word};
    end += bits != 0;
  }

  /// Calls visit(word, agent), in ascending order.
  template <class Visit>
  static HWY_INLINE void drain(const AgentList* next, const AgentList* end, Visit visit) {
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
/// share one numbering, in which each run starts a new word.
///
/// A reserve is low + high. Every `carry_steps` steps, carry_over() moves what exceeds `max_low` from the low
/// byte to the high part. That is exact, because an agent with a high part cannot be ruined in between.
class EvolutionaryEngine final : public Engine {
 public:
  explicit EvolutionaryEngine(const EngineSetup& setup)
      : model_(setup.model),
        schedule_(setup.schedule),
        size_(setup.runs.size() * run_words_ * word_agents),
        step_(setup.step()),
        uniforms_(run_words_ * word_agents / 4, setup.runs.size()),
        log_(block_steps * setup.runs.size()) {
    std::fill_n(p_top_.data(), size_, INT8_MIN);  // the bytes past N never follow the trend
    runs_.reserve(setup.runs.size());
    for (std::size_t run = 0; run < setup.runs.size(); ++run) {
      const GameState state = setup.state_of(run);
      const std::size_t first = words_.size() * word_agents;
      runs_.push_back({{setup, run, state}, first});
      uniforms_.load(run, state.choice_draws);
      for (std::size_t word = 0; word < run_words_; ++word)
        words_.push_back({&runs_.back(), agents_below(model_.agents, word)});
      for (int i = 0; i < model_.agents; ++i) {
        set_p(first + i, state.p[i]);
        set_reserve(first + i, initial_reserve_ + state.scores[i]);
      }
    }
  }

  int play(int steps, bool /*keep_choices*/) override {
    std::uint64_t* log = log_.data();
    for (int t = 0; t < steps; ++t) {
      if (PHistogram::is_due(schedule_, step_)) {
        for (Run& run : runs_) run.histogram.observe(std::span(p_).subspan(run.first, model_.agents));
      }
      decide();
      for (Run& run : runs_) *log++ = close_step(run).bits;
      if (keeps_winners_) log_winners(t);
      pay();
      if (++step_ % carry_steps == 0) carry_over();
    }
    return steps;
  }

  Trace trace(std::size_t run) const override {
    return {&log_[run], runs_.size(), nullptr, run_words_,
            winners_.empty() ? nullptr : &winners_[run * block_steps * run_words_]};
  }

  void start_measuring() override {}
  AgentTotals totals(std::size_t run) const override { return runs_[run].totals(); }

  GameState save(std::size_t run) const override {
    GameState state;
    state.step = step_;
    runs_[run].save(state);
    state.choice_draws = uniforms_.save(run);
    for (std::size_t agent = runs_[run].first, end = agent + model_.agents; agent < end; ++agent) {
      state.p.push_back(p_[agent]);
      state.scores.push_back(low_[agent] + high_[agent] - initial_reserve_);
    }
    return state;
  }

 private:
  static constexpr int max_low = 64, carry_steps = 63;
  static_assert(carry_steps <= max_low && max_low + carry_steps <= INT8_MAX);

  struct Run : EvolvingRun {
    std::size_t first;  // the index of its first agent
    int followers = 0;
    std::int8_t followers_won = 0;  // all ones if they did
  };
  struct Word {
    Run* run;
    std::uint64_t present, has_high_part = 0;
  };

  /// The top byte of p decides, unless the draw equals it. Both are offset by -128.
  HWY_INLINE void decide() {
    const ByteTag d;
    uniforms_.redraw();
    const std::int8_t *uniforms = uniforms_.as<std::int8_t>(), *p_top = p_top_.data();
    std::int8_t* follows = follows_.data();
    const std::span<const Word> words = words_;
    AgentList* end = agent_list_.data();
    for (std::size_t word = 0; word < words.size(); ++word) {
      std::uint64_t following = 0, undecided = 0;
      for (std::size_t i = 0, first = word * word_agents; i < word_agents; i += byte_lanes) {
        const Bytes draw = hn::Load(d, uniforms + first + i), top = hn::Load(d, p_top + first + i);
        hn::Store(hn::VecFromMask(d, draw < top), d, follows + first + i);
        following |= to_bits<ByteTag>(draw < top, i);
        undecided |= to_bits<ByteTag>(draw == top, i);
      }
      words[word].run->followers += __builtin_popcountll(following);
      AgentList::add(end, undecided & words[word].present, word);
    }
    AgentList::drain(agent_list_.data(), end,
                     [&, step = step_, p = p_.data()](std::size_t word, std::size_t agent) HWY_ATTR {
                       Run& run = *words[word].run;
                       const bool below = run.fine_bits(step, agent - run.first) >> (32 - p_fine_bits) <
                                          static_cast<std::uint32_t>(p[agent]) % (1U << p_fine_bits);
                       follows[agent] = static_cast<std::int8_t>(-below);
                       run.followers += below;
                     });
  }

  HWY_INLINE Step close_step(Run& run) const {
    std::int8_t& trend = run.trend.after(run.shared_history.history());
    const Step step =
        run.shared_history.close_step(trend * (2 * std::exchange(run.followers, 0) - model_.agents));
    run.followers_won = static_cast<std::int8_t>(-(trend == step.winner()));
    trend = static_cast<std::int8_t>(step.winner());
    return step;
  }

  /// Stores the winners as [run][step][word].
  void log_winners(std::size_t step) {
    winners_.resize(block_steps * words_.size());
    for (std::size_t word = 0; word < words_.size(); ++word) {
      const Bytes followers_won = hn::Set(ByteTag(), words_[word].run->followers_won);
      std::uint64_t won = 0;
      for (std::size_t i = 0; i < word_agents; i += byte_lanes)
        won |= to_bits<ByteTag>(hn::Load(ByteTag(), &follows_[word * word_agents + i]) == followers_won, i);
      winners_[(word / run_words_ * block_steps + step) * run_words_ + word % run_words_] =
          won & words_[word].present;
    }
  }

  HWY_INLINE void pay() {
    const ByteTag d;
    const Bytes one = hn::Set(d, 1);
    const std::int8_t* follows = follows_.data();
    std::int8_t* low = low_.data();
    const std::span<const Word> words = words_;
    AgentList* end = agent_list_.data();
    for (std::size_t word = 0; word < words.size(); ++word) {
      const Bytes followers_won = hn::Set(d, words[word].run->followers_won);
      std::uint64_t ruined = 0;
      for (std::size_t i = 0, first = word * word_agents; i < word_agents; i += byte_lanes) {
        const Bytes reserve =
            hn::Load(d, low + first + i) + ((hn::Load(d, follows + first + i) ^ followers_won) | one);
        hn::Store(reserve, d, low + first + i);
        ruined |= to_bits<ByteTag>(reserve < hn::Zero(d), i);
      }
      AgentList::add(end, ruined & words[word].present, word);
    }
    AgentList::drain(agent_list_.data(), end, [&](std::size_t word, std::size_t agent) HWY_ATTR {
      restart(agent, words[word].run->mutator.redraw(p_[agent]));
    });
  }

  HWY_INLINE void set_p(std::size_t agent, std::int32_t p) {
    p_[agent] = p;
    p_top_[agent] = static_cast<std::int8_t>((p >> p_fine_bits) + INT8_MIN);
  }

  HWY_INLINE void restart(std::size_t agent, std::int32_t p) {
    assert(high_[agent] == 0 && "a ruined agent has no high part");
    set_p(agent, p);
    if (initial_reserve_ > max_low) [[unlikely]]
      return set_reserve(agent, initial_reserve_);
    low_[agent] = static_cast<std::int8_t>(initial_reserve_);
  }

  /// Touches only the few agents that have a high part or need one.
  void carry_over() {
    const ByteTag d;
    for (std::size_t word = 0; word < words_.size(); ++word) {
      const std::size_t first = word * word_agents;
      std::uint64_t due = std::exchange(words_[word].has_high_part, 0);
      for (std::size_t i = 0; i < word_agents; i += byte_lanes)
        due |= to_bits<ByteTag>(hn::Load(d, &low_[first + i]) > hn::Set(d, max_low), i);
      for_each_bit(due & words_[word].present, first,
                   [&](std::size_t agent) { set_reserve(agent, low_[agent] + high_[agent]); });
    }
  }

  void set_reserve(std::size_t agent, std::int64_t reserve) {
    assert(reserve >= 0);
    high_[agent] = std::max<std::int64_t>(reserve - max_low, 0);
    words_[agent / word_agents].has_high_part |= std::uint64_t{high_[agent] > 0} << agent % word_agents;
    low_[agent] = static_cast<std::int8_t>(reserve - high_[agent]);
  }

  const Model& model_;
  const Schedule& schedule_;
  const std::size_t run_words_ = words_of(model_), size_;
  const std::int64_t initial_reserve_ = -lowest_safe_score(model_);
  std::int64_t step_;
  std::vector<Run> runs_;
  std::vector<Word> words_;
  AlignedArray<std::int8_t> p_top_{size_}, low_{size_}, follows_{size_};
  std::vector<std::int32_t> p_ = std::vector<std::int32_t>(size_);
  std::vector<std::int64_t> high_ = std::vector<std::int64_t>(size_);
  AlignedArray<AgentList> agent_list_{size_ / word_agents};
  LaneUniforms uniforms_;
  std::vector<std::uint64_t> log_, winners_;
};

}  // namespace

std::unique_ptr<Engine> make_evolutionary_engine(const EngineSetup& setup) {
  return std::make_unique<EvolutionaryEngine>(setup);
}

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
