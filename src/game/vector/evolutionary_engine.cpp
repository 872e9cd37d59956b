// The evolutionary game: plain/evolutionary.cpp's step, with one agent to a 16-bit lane.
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

using ShortTag = hn::ScalableTag<std::int16_t>;
using Shorts = hn::Vec<ShortTag>;
constexpr std::size_t short_lanes = hn::MaxLanes(ShortTag());

/// An agent's reserve is its score less the lowest safe one. A lane holds the reserve up to `most_near`, and
/// the rest is settled every `settle_steps`. That is exact: an agent with a rest cannot be ruined in between.
class Population {
 public:
  Population(const Model& model, const Schedule& schedule, std::uint64_t seed)
      : model_(model),
        referee_(model, seed),
        trend_(model, schedule, seed),
        mutator_(model, seed),
        whims_(words_ * word_agents / 2, seed),
        fine_bits_(seed),
        p_top_(words_ * word_agents),
        near_(words_ * word_agents),
        follows_(words_ * word_agents),
        p_(model.agents),
        far_(model.agents) {
    std::fill_n(p_top_.data(), words_ * word_agents, INT16_MIN);  // past N nobody follows
    for (int i = 0; i < model.agents; ++i) restart(i, mutator_.first());
  }

  HWY_INLINE Step decide(std::uint64_t step) {
    histogram.observe(p_);
    const std::uint32_t history = referee_.history();
    std::int8_t& trend = trend_.after(history);
    const int attendance = trend * (2 * count_followers(step) - model_.agents);
    const int winner = referee_.close_step(attendance);
    followers_won_ = trend == winner;
    trend = static_cast<std::int8_t>(winner);
    return Step::of(history, attendance, winner);
  }

  /// Pays a word of agents, and returns the ruined ones.
  HWY_INLINE std::uint64_t pay(std::size_t word) {
    const ShortTag d;
    const Shorts flip = hn::Set(d, followers_won_ ? -1 : 0), one = hn::Set(d, 1);
    const std::int16_t* follows = &follows_[word * word_agents];
    std::int16_t* near = &near_[word * word_agents];
    std::uint64_t ruined = 0;
    for (std::size_t i = 0; i < word_agents; i += short_lanes) {
      const Shorts reserve = hn::Load(d, near + i) + ((hn::Load(d, follows + i) ^ flip) | one);
      hn::Store(reserve, d, near + i);
      ruined |= to_bits<ShortTag>(reserve < hn::Zero(d), i);
    }
    return ruined;
  }

  HWY_INLINE void ruin(std::size_t i) { restart(i, mutator_.redraw(p_[i])); }

  void settle() {
    for (int i = 0; i < model_.agents; ++i) set_reserve(i, near_[i] + far_[i]);
  }

  static constexpr std::int64_t most_near = 1 << 14, settle_steps = 1 << 13;
  PHistogram histogram;

 private:
  /// The top 16 bits of p decide, unless the whim equals them.
  HWY_INLINE int count_followers(std::uint64_t step) {
    const ShortTag d;
    whims_.redraw();
    const std::size_t end = used_lanes_;
    const std::int16_t* p_top = p_top_.data();
    std::int16_t* follows = follows_.data();
    Shorts open = hn::Zero(d);
    int followers = 0;
    for (std::size_t i = 0; i < end;) {
      Shorts counts = hn::Zero(d);
      for (const std::size_t full = std::min(end, i + (1 << 14)); i < full;
           i += short_lanes) {  // so that their sum fits a lane
        const Shorts whim = whims_.at(d, i) ^ hn::Set(d, INT16_MIN), limit = hn::Load(d, p_top + i);
        const Shorts follow = hn::VecFromMask(d, whim < limit);
        hn::Store(follow, d, follows + i);
        counts = counts - follow;
        open = open | hn::VecFromMask(d, whim == limit);
      }
      followers += hn::GetLane(hn::SumOfLanes(d, counts));
    }
    if (hn::AllFalse(d, hn::MaskFromVec(open))) return followers;
    for (int i = 0; i < model_.agents; ++i) {
      if (hn::GetLane(whims_.at(hn::CappedTag<std::uint16_t, 1>(), i)) != p_[i] >> p_fine_bits) continue;
      follows[i] =
          fine_bits_(step, i) >> (32 - p_fine_bits) < static_cast<std::uint32_t>(p_[i] % (1 << p_fine_bits))
              ? -1
              : 0;
      followers -= follows[i];
    }
    return followers;
  }

  HWY_INLINE void restart(std::size_t i, std::int32_t p) {
    p_[i] = p;
    p_top_[i] = static_cast<std::int16_t>((p >> p_fine_bits) + INT16_MIN);
    set_reserve(i, first_reserve_);
  }

  HWY_INLINE void set_reserve(std::size_t i, std::int64_t reserve) {
    near_[i] = static_cast<std::int16_t>(std::min(reserve, most_near));
    far_[i] = reserve - near_[i];
  }

  const Model& model_;
  const std::size_t words_ = words_of(model_),
                    used_lanes_ = (model_.agents + short_lanes - 1) / short_lanes * short_lanes;
  const std::int64_t first_reserve_ = -lowest_safe_score(model_);
  bool followers_won_ = false;
  Referee referee_;
  Trend trend_;
  Mutator mutator_;
  LaneWhims whims_;
  FineBits fine_bits_;
  AlignedArray<std::int16_t> p_top_, near_, follows_;
  std::vector<std::int32_t> p_;
  std::vector<std::int64_t> far_;
};

/// Plays several runs in lockstep, phase by phase, so that the CPU overlaps them.
class EvolutionaryEngine final : public Engine {
 public:
  explicit EvolutionaryEngine(const EngineSetup& setup)
      : words_(words_of(setup.model)),
        last_word_(agents_below(setup.model.agents, words_ - 1)),
        ruined_(setup.runs.size() * words_ * word_agents + listed_at_once),
        log_(block_steps * setup.runs.size()) {
    for (const RunSetup& run : setup.runs)
      runs_.push_back(std::make_unique<Population>(setup.model, setup.schedule, run.seed));
  }

  void play(int steps, bool /*keep_choices*/) override {
    std::uint64_t* log = log_.data();
    for (int t = 0; t < steps; ++t) {
      for (const auto& run : runs_) *log++ = run->decide(step_).bits;
      const Ruin* const end = pay();
      for (const Ruin* ruin = ruined_.data(); ruin < end; ++ruin) runs_[ruin->run]->ruin(ruin->agent);
      if (++step_ % Population::settle_steps != 0) continue;
      for (const auto& run : runs_) run->settle();
    }
  }

  Trace trace(std::size_t run) const override { return {&log_[run], runs_.size()}; }

  void start_measuring() override {
    for (const auto& run : runs_) run->histogram = {};
  }

  AgentTotals totals(std::size_t run) const override {
    return {.frozen = std::nullopt, .p_histogram = runs_[run]->histogram.fractions()};
  }

 private:
  struct Ruin {
    std::uint32_t run, agent;
  };

  /// Writing entries that may be void is cheaper than a branch that cannot be predicted.
  static constexpr int listed_at_once = 3;

  /// Lists the ruined agents, and returns the list's end.
  HWY_INLINE Ruin* pay() {
    Ruin* end = ruined_.data();
    for (std::uint32_t run = 0; run < runs_.size(); ++run) {
      for (std::size_t word = 0; word < words_; ++word) {
        std::uint64_t ruined = runs_[run]->pay(word) & (word + 1 < words_ ? ~std::uint64_t{0} : last_word_);
        Ruin* next = end;
        end += __builtin_popcountll(ruined);
        do {
          for (int i = 0; i < listed_at_once; ++i, ruined &= ruined - 1) {
            *next++ = {run, static_cast<std::uint32_t>(word * word_agents +
                                                       __builtin_ctzll(ruined | std::uint64_t{1} << 63))};
          }
        } while (ruined != 0);
      }
    }
    return end;
  }

  std::size_t words_;
  std::uint64_t last_word_, step_ = 0;
  std::vector<std::unique_ptr<Population>> runs_;
  std::vector<Ruin> ruined_;
  std::vector<std::uint64_t> log_;
};

}  // namespace

std::unique_ptr<Engine> make_evolutionary_engine(const EngineSetup& setup) {
  return std::make_unique<EvolutionaryEngine>(setup);
}

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
