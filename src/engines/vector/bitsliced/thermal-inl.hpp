// The thermal rule of model/rules/thermal.hpp for bit-sliced agents.
//
// For each column it holds the generators and two sets of agents: those who play their worst strategy because
// the top ten bits of their draw are below their chance, and those whose top bits equal it. The second kind
// are undecided. They are rare (one in 1024), and are resolved one by one from the fine bits.
#if defined(MG_VECTOR_THERMAL_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_THERMAL_INL
#undef MG_VECTOR_THERMAL_INL
#else
#define MG_VECTOR_THERMAL_INL
#endif

#include <optional>
#include <vector>

#include "engines/engine.hpp"
#include "engines/vector/bitsliced/chance_table-inl.hpp"
#include "engines/vector/simd/aligned_array.hpp"
#include "model/rules/thermal.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

/// Under θ the chance is the same for all agents, so draw() and plays_worst() need no gaps. The overloads
/// that take gaps serve both θ and a temperature.
class LaneThermal {
 public:
  /// The half gaps must have at least this many planes.
  static constexpr std::size_t min_planes = ChanceTable::gap_bits + 1;

  /// `owner_of(column, lane)` gives the run and the word of agents.
  template <class OwnerOf>
  LaneThermal(const EngineSetup& setup, std::size_t columns, OwnerOf owner_of)
      : rule_(setup.model), count_(columns), columns_(columns), step_(setup.step() - 1) {
    if (columns > 0 && rule_.depends_on_gap()) table_.emplace(rule_);
    for (int plane = 0; plane < thermal_planes; ++plane)
      theta_[plane] = hn::Set(WordTag(), 0 - std::uint64_t{rule_.top_of_chance(0) >> plane & 1});
    for (std::size_t column = 0; column < columns; ++column) {
      columns_[column].draws.load([&](std::size_t lane) {
        const auto [run, word] = owner_of(column, lane);
        owners_.push_back({word, FineBits(run->seed)});
        lane_of(columns_[column].thermal, lane) = thermal_agents(setup.model, word);
        return run->saved && word < run->saved->choice_draws.size()
                   ? run->saved->choice_draws[word]
                   : open_bulk_stream(run->seed, Stream::thermal, word);
      });
    }
  }

  BulkGenerator generator(std::size_t column, std::size_t lane) const {
    return columns_[column].draws.in_lane(lane);
  }

  /// Draws a step's top bits, and compares them with θ.
  HWY_INLINE void draw() {
    assert(!rule_.depends_on_gap());
    ++step_;
    for (std::size_t column = 0; column < count_; ++column) compare_top_bits(columns_[column], theta_.data());
  }

  template <class HalfGapsOf>
  HWY_INLINE void draw(HalfGapsOf half_gaps_of) {
    if (!table_) return draw();
    ++step_;
    for (std::size_t column = 0; column < count_; ++column) {
      Words chances[thermal_planes];
      table_->look_up(half_gaps_of(column), chances);
      compare_top_bits(columns_[column], chances);
    }
  }

  /// The subset of the `relevant` agents who play their worst strategy. Fine bits are computed only for them.
  HWY_INLINE Words plays_worst(std::size_t column, Words relevant) {
    assert(!rule_.depends_on_gap());
    return resolved(column, relevant, [](std::size_t /*lane*/, std::size_t /*bit*/) { return 0; });
  }

  template <class HalfGaps>
  HWY_INLINE Words plays_worst(std::size_t column, Words relevant, const HalfGaps& half_gaps) {
    return resolved(column, relevant, [this, half_gaps](std::size_t lane, std::size_t bit) {
      return rule_.depends_on_gap() ? 2 * half_gaps.size(lane, bit) : 0;
    });
  }

 private:
  struct Column {
    LaneBulkGenerator draws;
    Words thermal, worst, undecided;
  };
  struct Owner {
    std::size_t word;
    FineBits fine_bits;
  };

  /// From the highest plane down, the first bit that differs decides.
  static HWY_INLINE void compare_top_bits(Column& c, const Words* chances) {
    LaneBulkGenerator draws = c.draws;
    Words below = hn::Zero(WordTag()), equal = hn::Not(below);
    for (int plane = thermal_planes - 1; plane >= 0; --plane) {
      const Words chance = chances[plane], differs = (draws.next() ^ chance) & equal;
      below = hn::OrAnd(below, differs, chance);
      equal = equal ^ differs;
    }
    c.draws = draws;
    c.worst = below;
    c.undecided = equal;
  }

  template <class GapOf>
  HWY_INLINE Words resolved(std::size_t column, Words relevant, GapOf gap_of) {
    const Column& c = columns_[column];
    const Words thermal = relevant & c.thermal, undecided = thermal & c.undecided;
    if (!is_empty(undecided)) [[unlikely]]
      resolve_with_fine_bits(column, undecided, gap_of);
    return thermal & c.worst;
  }

  template <class GapOf>
  HWY_INLINE void resolve_with_fine_bits(std::size_t column, Words undecided, GapOf gap_of) {
    const std::uint64_t undecided_lanes = to_bits<WordTag>(undecided != hn::Zero(WordTag()));
    for_each_bit(undecided_lanes, 0, [this, column, gap_of, words = to_lanes(undecided)](std::size_t lane) {
      const Owner& owner = owners_[column * word_lanes + lane];
      for_each_bit(words[lane], 0, [&](std::size_t bit) {
        const bool below = rule_.fine_bits_are_below(owner.fine_bits(step_, owner.word * word_agents + bit),
                                                     gap_of(lane, bit));
        lane_of(columns_[column].worst, lane) |= std::uint64_t{below} << bit;
      });
    });
  }

  ThermalRule rule_;
  AlignedArray<Words> theta_{thermal_planes};
  std::optional<ChanceTable> table_;  // only under a temperature
  std::size_t count_;
  AlignedArray<Column> columns_;
  std::vector<Owner> owners_;  // by column and lane
  std::int64_t step_;          // of the last draw
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
