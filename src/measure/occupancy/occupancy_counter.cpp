#include "measure/occupancy/occupancy_counter.hpp"

#include <tuple>

#include "model/words.hpp"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "measure/occupancy/occupancy_counter.cpp"
#include <hwy/foreach_target.h>  // compiles this file once for each instruction set

#include <hwy/highway.h>

#include "measure/occupancy/k_ranking-inl.hpp"
#include "measure/occupancy/sparse_row-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {
namespace {

/// Calls use(Score{}) with the narrowest type that holds `largest`, so that a vector holds the most scores.
template <class Use>
HWY_INLINE void with_score_type(std::int64_t largest, Use use) {
  if (largest <= INT16_MAX) return use(std::int16_t{});
  if (largest <= INT32_MAX) return use(std::int32_t{});
  use(std::int64_t{});
}

// These are ordinary loops, which the compiler vectorises for each instruction set.
class Counter final : public OccupancyCounter {
 public:
  explicit Counter(const Model& model) : model_(model) {}

  void count(const OccupancyTables& run, std::span<const std::int64_t> scores, const Trace& trace, int t,
             OccupancyRows rows) override {
    with_score_type(largest_magnitude(scores), [&]<class Score>(Score) HWY_ATTR {
      count_step<Score>(run, narrowed<Score>(scores), trace, t, rows);
    });
  }

  void count_by_net_wins(const OccupancyTables& run, std::span<const std::int32_t> net_wins,
                         const Trace& trace, int t, OccupancyRows rows) override {
    std::int32_t largest = 0;  // bounds every score, and is at most the number of steps played
    for (const std::int32_t wins : net_wins) largest += magnitude(wins);
    with_score_type(largest, [&]<class Score>(Score) HWY_ATTR {
      count_step<Score>(run, scores_from_net_payoffs(net_wins, buffer<Score>()), trace, t, rows);
    });
  }

  void count_block(const OccupancyTables& run, std::span<std::int64_t> scores,
                   std::span<const ScoreUpdate> updates, const Trace& trace, int steps,
                   OccupancyRows rows) override {
    std::int64_t largest = largest_magnitude<std::int64_t>(scores);
    for (const ScoreUpdate& update : updates) largest += magnitude(update.payoff);
    with_score_type(largest, [&]<class Score>(Score) HWY_ATTR {
      const std::span<Score> narrow = narrowed<Score>(scores);
      auto next = updates.begin();
      for (int t = 0; t < steps; ++t) {
        count_step<Score>(run, narrow, trace, t, rows);
        for (; next != updates.end() && next->step == t; ++next)
          add_payoff(narrow, next->history, static_cast<Score>(next->payoff));
      }
      std::ranges::copy(narrow, scores.begin());
    });
  }

 private:
  template <class Score>
  std::vector<Score>& buffer() {
    return std::get<std::vector<Score>>(buffers_);
  }

  template <class Score>
  std::span<Score> narrowed(std::span<const std::int64_t> scores) {
    buffer<Score>().resize(std::max(buffer<Score>().size(), scores.size()));
    Score* const narrow = buffer<Score>().data();
    for (std::size_t pair = 0; pair < scores.size(); ++pair) narrow[pair] = static_cast<Score>(scores[pair]);
    return {narrow, scores.size()};
  }

  /// Appends a row of zeros. The recordings of a bundle outgrow the caches, so it also prefetches the next
  /// row.
  std::int32_t* new_row(std::vector<std::int32_t>& array) const {
    constexpr std::size_t line = 64 / sizeof(std::int32_t);
    const std::size_t start = array.size(), columns = occupancy_columns(model_);
    array.resize(start + columns);
    for (std::size_t next = array.size(); next < std::min(array.size() + columns, array.capacity());
         next += line)
      __builtin_prefetch(array.data() + next, 1);
    return &array[start];
  }

  template <class Score>
  HWY_NOINLINE void count_step(const OccupancyTables& run, std::span<const Score> scores, const Trace& trace,
                               int t, OccupancyRows rows) {
    std::int32_t* const row = new_row(rows.occupancy);
    if (occupancy_is_sparse(model_)) {
      std::int32_t* const ranks = new_row(rows.ranks);
      const std::span<std::uint32_t> played = list_played(run, trace, t);
      ranking_.rank_some(scores, run.ties, played);
      return sparse_row_.fill(played, 2 * scores.size(), row, ranks);
    }
    const std::span<const std::uint32_t> ranks = ranking_.rank_all(scores, run.ties);
    if (!run.holder_masks.empty() && !trace.acted_on) return count_holders(run, ranks, trace, t, row);
    for (const std::uint32_t strategy : list_played(run, trace, t)) ++row[ranks[strategy]];
  }

  /// The strategy of each agent that plays.
  std::span<std::uint32_t> list_played(const OccupancyTables& run, const Trace& trace, int t) {
    played_.resize(model_.agents);
    std::uint32_t* end = played_.data();
    const std::int32_t* const strategies = run.strategies.data();
    if (trace.acted_on) {
      for (const std::int32_t held : std::span(trace.acted_on + t * trace.agents, trace.agents)) {
        if (held >= 0) *end++ = strategies[held];
      }
      return {played_.data(), end};
    }
    const std::size_t slots = model_.strategies, words = trace.choice_words;
    const std::uint64_t* choices = trace.choices + t * words * slots;
    for (std::size_t slot = 0; slot < slots; ++slot) {
      for (std::size_t word = 0; word < words; ++word) {
        for_each_bit(choices[slot * words + word], word * word_agents,
                     [&](std::size_t agent) { *end++ = strategies[agent * slots + slot]; });
      }
    }
    return {played_.data(), end};
  }

  /// Counts with the holder masks: a strategy's players are the agents that chose a slot in which they hold
  /// it.
  void count_holders(const OccupancyTables& run, std::span<const std::uint32_t> ranks, const Trace& trace,
                     int t, std::int32_t* row) {
    constexpr std::size_t unroll = 4;  // 2P is a multiple of it
    const std::size_t slots = model_.strategies, words = words_of(model_);
    chosen_.resize(slots * words);
    for (std::size_t word = 0; word < words; ++word) {
      for (std::size_t slot = 0; slot < slots; ++slot)
        chosen_[slot * words + word] = trace.choices[(t * slots + slot) * trace.choice_words + word];
    }
    for (std::size_t first = 0; first < ranks.size(); first += unroll) {
      std::array<std::int32_t, unroll> players{};
      std::size_t held = first;
      for (const std::uint64_t chosen : chosen_) {
        for (std::size_t i = 0; i < unroll; ++i)
          players[i] += std::popcount(chosen & run.holder_masks[held + i]);
        held += ranks.size();
      }
      for (std::size_t i = 0; i < unroll; ++i) row[ranks[first + i]] = players[i];
    }
  }

  const Model& model_;
  KRanking ranking_;
  SparseRow sparse_row_;
  std::tuple<std::vector<std::int16_t>, std::vector<std::int32_t>, std::vector<std::int64_t>> buffers_;
  std::vector<std::uint32_t> played_;
  std::vector<std::uint64_t> chosen_;  // one step's choices, without the padding of the trace
};

}  // namespace

std::unique_ptr<OccupancyCounter> make_counter(const Model& model) {
  return std::make_unique<Counter>(model);
}

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace mg {

std::unique_ptr<OccupancyCounter> make_occupancy_counter(const Model& model, std::string_view simd) {
  using Maker = std::unique_ptr<OccupancyCounter> (*)(const Model&);
  const std::array<std::pair<std::string_view, Maker>, 3> makers = {
      {{"avx512", HWY_CHOOSE_AVX3(make_counter)},
       {"avx2", HWY_CHOOSE_AVX2(make_counter)},
       {"sse4", HWY_CHOOSE_SSE4(make_counter)}}};
  static const std::vector<std::string> available = available_simd();
  for (const auto& [name, make] : makers) {
    if ((simd == "auto" || simd == name) && make && std::ranges::count(available, name) > 0)
      return make(model);
  }
  return HWY_STATIC_DISPATCH(make_counter)(model);
}

}  // namespace mg
#endif
