// game/doubt.hpp for a vector of agents, one to a bit.
#if defined(MG_VECTOR_DOUBTS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_DOUBTS_INL
#undef MG_VECTOR_DOUBTS_INL
#else
#define MG_VECTOR_DOUBTS_INL
#endif

#include <vector>

#include "game/doubt.hpp"
#include "game/vector/aligned_array.hpp"
#include "game/vector/limit_table-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

/// The doubts of all columns of a bit-sliced engine.
class LaneDoubts {
 public:
  /// `owner_of(column, lane)` gives the run's seed and the word of agents.
  template <class OwnerOf>
  LaneDoubts(const Model& model, std::size_t columns, OwnerOf owner_of)
      : rule_(model), count_(columns), columns_(columns) {
    for (std::size_t column = 0; column < columns; ++column) {
      for (std::size_t lane = 0; lane < word_lanes; ++lane) {
        const auto [seed, word] = owner_of(column, lane);
        owners_.push_back({seed, word, FineBits(seed)});
      }
      const Owner* owners = &owners_[column * word_lanes];
      columns_[column].draws.open([&](std::size_t lane) {
        return open_bulk_stream(owners[lane].seed, Stream::doubt, owners[lane].word);
      });
      columns_[column].thermal =
          from_lanes(WordTag(), [&](std::size_t lane) { return thermal_agents(model, owners[lane].word); });
    }
  }

  /// Draws the top bits of a step's doubts.
  template <class HalfGapsOf>
  HWY_INLINE void draw(HalfGapsOf half_gaps_of) {
    ++step_;
    for (std::size_t first = 0; first < count_; first += LimitTable::width) {
      const std::size_t count = std::min(LimitTable::width, count_ - first);
      limits_.look_up(count, [&](std::size_t i) HWY_ATTR { return half_gaps_of(first + i); });
      for (std::size_t i = 0; i < count; ++i) compare_top_bits(columns_[first + i], i);
    }
  }

  /// Those of the `asked` agents who play their worse strategy. Only for them are fine bits made.
  template <class HalfGaps>
  HWY_INLINE Words contrary(std::size_t column, Words asked, const HalfGaps& half_gaps) {
    const Column& c = columns_[column];
    const Words thermal = asked & c.thermal, open = thermal & c.open;
    if (!hn::AllTrue(WordTag(), open == hn::Zero(WordTag()))) [[unlikely]]
      settle(column, open, half_gaps);
    return thermal & c.contrary;
  }

 private:
  struct Column {
    LaneBulkGenerator draws;
    Words thermal, contrary, open;
  };
  struct Owner {
    std::uint64_t seed;
    std::size_t word;
    FineBits fine_bits;
  };

  /// A doubt whose top bits are below the limit's is contrary, and one whose top bits are equal is open.
  HWY_INLINE void compare_top_bits(Column& c, std::size_t looked_up) const {
    LaneBulkGenerator draws = c.draws;
    Words below = hn::Zero(WordTag()), equal = hn::Not(below);
    for (int plane = doubt_planes - 1; plane >= 0; --plane) {
      const Words limit = limits_.limit(looked_up, plane), differs = (draws.next() ^ limit) & equal;
      below = hn::OrAnd(below, differs, limit);
      equal = equal ^ differs;
    }
    c.draws = draws;
    c.contrary = below;
    c.open = equal;
  }

  template <class HalfGaps>
  HWY_INLINE void settle(std::size_t column, Words open, const HalfGaps& half_gaps) {
    const std::uint64_t open_lanes = to_bits<WordTag>(open != hn::Zero(WordTag()));
    for_each_bit(open_lanes, 0, [this, column, half_gaps, words = to_lanes(open)](std::size_t lane) {
      const Owner& owner = owners_[column * word_lanes + lane];
      for_each_bit(words[lane], 0, [&](std::size_t bit) {
        const std::int64_t gap = rule_.depends_on_gap() ? 2 * half_gaps.size(lane, bit) : 0;
        const bool below =
            rule_.fine_bits_are_below(owner.fine_bits(step_, owner.word * word_agents + bit), gap);
        lane_of(columns_[column].contrary, lane) |= std::uint64_t{below} << bit;
      });
    });
  }

  DoubtRule rule_;
  LimitTable limits_{rule_};
  std::size_t count_;
  AlignedArray<Column> columns_;
  std::vector<Owner> owners_;
  std::int64_t step_ = -1;
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
