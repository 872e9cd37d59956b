// The evolutionary game: plain/evolutionary.cpp's step, for 64 agents at a time.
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

class EvolutionaryEngine final : public Engine {
 public:
  explicit EvolutionaryEngine(const EngineSetup& setup)
      : model_(setup.model),
        referee_(model_, setup.runs[0].seed),
        trend_(model_, setup.schedule, setup.runs[0].seed),
        mutator_(model_, setup.runs[0].seed),
        whims_(model_, setup.runs[0].seed),
        p_(words_ * word_agents),
        scores_(words_ * word_agents),
        followers_(words_) {
    for (int i = 0; i < model_.agents; ++i) p_[i] = mutator_.first();
  }

  void play(int steps, bool /*keep_choices*/) override {
    for (int t = 0; t < steps; ++t) log_[t] = play_step().bits;
    if (++blocks_ % blocks_between_checks == 0) check_scores();
  }
  Trace trace(std::size_t /*run*/) const override { return {log_.data()}; }
  void start_measuring() override { histogram_ = {}; }
  AgentTotals totals(std::size_t /*run*/) const override {
    return {.frozen = std::nullopt, .p_histogram = histogram_.fractions()};
  }

 private:
  static constexpr int blocks_between_checks = 1 << 20;

  HWY_INLINE Step play_step() {
    const IntTag d;
    const std::size_t words = words_;
    std::int32_t *p = p_.data(), *scores = scores_.data();
    histogram_.observe({p, static_cast<std::size_t>(model_.agents)});
    const std::uint32_t history = referee_.history();
    std::int8_t& trend = trend_.after(history);
    whims_.redraw();

    int following = 0;  // lanes past N have p = 0
    for (std::size_t word = 0; word < words; ++word) {
      std::uint64_t followers = 0;
      for (std::size_t first = 0; first < word_agents; first += int_lanes) {
        const std::size_t i = word * word_agents + first;
        followers |= to_bits(hn::BitCast(d, hn::ShiftRight<1>(whims_.at(i))) < hn::Load(d, p + i), first);
      }
      followers_[word] = followers;
      following += __builtin_popcountll(followers);
    }
    const int attendance = trend * (2 * following - model_.agents);
    const int winner = referee_.close_step(attendance);

    const Ints gain = hn::Set(d, trend * winner), loss = hn::Neg(gain), safe = hn::Set(d, lowest_safe_score_);
    for (std::size_t word = 0; word < words; ++word) {
      const std::uint64_t followers = followers_[word];
      std::uint64_t ruined = 0;
      for (std::size_t first = 0; first < word_agents; first += int_lanes) {
        std::int32_t* at = scores + word * word_agents + first;
        const Ints score = hn::Load(d, at) + hn::IfThenElse(to_flags(followers, first), gain, loss);
        ruined |= to_bits(score < safe, first);
        hn::Store(hn::IfThenZeroElse(score < safe, score), d, at);
      }
      for (ruined &= agents_below(model_.agents, word); ruined != 0; ruined &= ruined - 1) {
        std::int32_t& probability = p[word * word_agents + __builtin_ctzll(ruined)];
        probability = mutator_.redraw(probability);
      }
    }
    trend = static_cast<std::int8_t>(winner);
    return Step::of(history, attendance, winner);
  }

  /// No score gains more than 2^26 between two checks.
  void check_scores() {
    std::fill(scores_.data() + model_.agents, scores_.data() + words_ * word_agents, 0);
    if (*std::max_element(scores_.data(), scores_.data() + model_.agents) > 1 << 30) throw ScoreOverflow();
  }

  const Model& model_;
  const std::size_t words_ = words_of(model_);
  const std::int32_t lowest_safe_score_ = lowest_safe_score(model_);
  std::int64_t blocks_ = 0;
  Referee referee_;
  Trend trend_;
  Mutator mutator_;
  LaneWhims whims_;
  AlignedArray<std::int32_t> p_, scores_;
  std::vector<std::uint64_t> followers_;
  PHistogram histogram_;
  std::array<std::uint64_t, block_steps> log_{};
};

}  // namespace

std::unique_ptr<Engine> make_evolutionary_engine(const EngineSetup& setup) {
  return std::make_unique<EvolutionaryEngine>(setup);
}

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
