// Finds the best strategy among each agent's candidates on a network, which gives the agent's action. Each
// node has its own copy of the gaps by which its candidates trail, so a step never reads a neighbour's data.
// The gaps are bit-sliced, in the layout of candidate_layout-inl.hpp.
#if defined(MG_VECTOR_BEST_CANDIDATE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_BEST_CANDIDATE_INL
#undef MG_VECTOR_BEST_CANDIDATE_INL
#else
#define MG_VECTOR_BEST_CANDIDATE_INL
#endif

#include <algorithm>
#include <vector>

#include "engines/engine.hpp"
#include "engines/vector/common/gap_counter-inl.hpp"
#include "engines/vector/network/bit_gather-inl.hpp"
#include "engines/vector/network/candidate_layout-inl.hpp"
#include "engines/vector/network/neighbourhood_draws-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

/// A row has one bit for each candidate, which is set if it answers +1. A leader is a candidate with the most
/// wins.
class BestCandidates {
 public:
  BestCandidates(CandidateLayout layout, std::int64_t max_steps)
      : layout_(std::move(layout)), higher_(columns(), max_steps) {
    for (std::size_t node = 0; node < layout_.nodes() && layout_.size_at(node) > 8; node += column_bytes)
      wide_groups_.push_back(vectors_for(layout_.size_at(node), 8));
  }

  std::size_t columns() const { return layout_.columns(); }
  /// After decide(): a bit for each node, which is set for the action +1.
  const std::uint64_t* actions() const { return actions_.words(); }

  /// Returns the gather that builds a row from an array of answers, in which a candidate's bit is
  /// bit_of(candidate).
  template <class BitOf>
  BitGather row_maker(std::size_t source_words, BitOf bit_of) const {
    return {source_words, columns(), [&](std::size_t bit) {
              const std::optional<Candidate> candidate = layout_.at_bit(bit);
              return candidate ? std::optional(bit_of(*candidate)) : std::nullopt;
            }};
  }

  /// Sets each candidate's wins. Call it before the first step.
  template <class WinsOf>
  void load(WinsOf wins_of) {
    for (std::size_t node = 0; node < layout_.nodes(); ++node) {
      std::int64_t& most = max_wins_[node];
      const std::size_t size = layout_.size_at(node);
      for (std::size_t k = 0; k < size; ++k) most = std::max(most, wins_of(layout_.at(node, k)));
      for (std::size_t k = 0; k < size; ++k) {
        const BitPosition position = layout_.position_at(node, k);
        position.set_in(columns_[position.column].present);
        if (most > 0) gaps_of(position.column).load(position, most - wins_of(layout_.at(node, k)));
      }
    }
  }

  /// Valid only between blocks.
  std::int64_t wins_of(Candidate candidate) const {
    const std::size_t node = layout_.network().node_of(candidate.agent);
    const BitPosition position = layout_.position_at(node, candidate.slot);
    return max_wins_[node] - gaps_of(position.column).size(position.lane, position.bit);
  }

  /// Returns n1.
  HWY_NOINLINE int decide(const Words* row, const RoundDraws& draws) {
    GroupActions::Writer actions = actions_.writer();
    const Words* answers = row;
    const ByteColumn* top_bytes = draws.top_bytes();
    for_each_group([&](Column* group, std::size_t width) HWY_ATTR {
      LeaderCounts counts = LeaderCounts::of_bits(group->leaders(), *answers++);
      for (const Column* column = group + 1; column != group + width; ++column)
        counts.add(LeaderCounts::of_bits(column->leaders(), *answers++));
      group->counts = counts;
      actions.add(counts.draw(*top_bytes++, 8 * width > LeaderCounts::max_count));
    });
    return actions_.finish(actions, *this, draws, row);
  }

  /// If a leader won, the maximum rises and every loser falls behind. If none did, every winner closes in.
  HWY_NOINLINE void pay(const Words* row, std::size_t option) {
    const Words won = hn::Set(WordTag(), 0 - option);
    for_each_group([&](Column* group, std::size_t width) HWY_ATTR {
      const ByteColumn none_won = equal_bytes(group->counts.answering[option], broadcast_byte(0));
      group->misses = subtract_bytes(group->misses, none_won);  // 255 is -1
      for (Column* column = group; column != group + width; ++column)
        column->gap.count(hn::Xor3(*row++, won, as_words(none_won)) & column->present, as_words(none_won));
    });
    higher_.carry_if_due(++steps_, [columns = columns_.data()](std::size_t column) -> GapDigit& {
      return columns[column].gap;
    });
  }

  void end_block(int steps) {
    static_assert(block_steps <= UINT8_MAX);
    std::int64_t* max_wins = max_wins_.data();
    for_each_group([&](Column* group, std::size_t /*width*/) HWY_ATTR {
      add_bytes(broadcast_byte(steps) - group->misses, max_wins);
      max_wins += column_bytes;
      group->misses = broadcast_byte(0);
    });
  }

  /// The candidate that a node has drawn. Call it before pay().
  HWY_INLINE Candidate drawn_at(std::size_t node, const Words* row, const RoundDraws& draws) const {
    const std::size_t first = layout_.first_column(node / column_bytes);
    DrawnLeader drawn = drawn_leader_at(node, draws, row);
    for (std::size_t index = 0;; ++index) {
      for (unsigned bits = leaders_answering(drawn.answers_one, first + index, node, row); bits != 0;
           bits &= bits - 1) {
        if (drawn.index-- == 0) return layout_.at(node, 8 * index + std::countr_zero(bits));
      }
    }
  }

 private:
  friend GroupActions;

  struct Column {
    GapDigit gap;
    Words present;
    // These two belong to the whole group, and are used only in its first column.
    LeaderCounts counts;
    ByteColumn misses;  // by node: the steps of this block at which no leader won

    HWY_INLINE Words leaders() const { return hn::AndNot(gap.nonzero(), present); }
  };

  MultiDigitGaps gaps_of(std::size_t column) const {
    return higher_.all_digits(columns_[column].gap, column);
  }

  /// Calls visit(first column, width) for each group. Groups of one column have their own loop, because a
  /// sparse graph has few others.
  template <class Visit>
  HWY_INLINE void for_each_group(Visit visit) const {
    Column *group = columns_.data(), *const end = end_;
    for (const std::size_t width : wide_groups_) visit(std::exchange(group, group + width), width);
    for (; group != end; ++group) visit(group, 1);
  }

  /// The bits of a node's leaders in one column that give the answer `one`.
  HWY_INLINE unsigned leaders_answering(bool one, std::size_t column, std::size_t node,
                                        const Words* row) const {
    const std::size_t byte = node % column_bytes;
    return byte_of(columns_[column].leaders(), byte) & (byte_of(row[column], byte) ^ (one ? 0 : UINT8_MAX));
  }

  const LeaderCounts& counts_of(std::size_t group) const {
    return columns_[layout_.first_column(group)].counts;
  }

  DrawnLeader drawn_leader_at(std::size_t node, const RoundDraws& draws, const Words* row) const {
    const std::size_t first = layout_.first_column(node / column_bytes);
    const auto count = [&](bool one) HWY_ATTR {
      std::size_t leaders = byte_of(columns_[first].counts.answering[one ? 1 : 0], node % column_bytes);
      if (leaders < LeaderCounts::max_count) return leaders;
      leaders = 0;
      for (std::size_t index = 0; 8 * index < layout_.size_at(node); ++index)
        leaders += std::popcount(leaders_answering(one, first + index, node, row));
      return leaders;
    };
    return draws.draw_leader(node, count(false), count(true));
  }

  CandidateLayout layout_;
  std::vector<std::size_t> wide_groups_;  // the widths of the groups that have more than one column
  AlignedArray<Column> columns_{columns()};
  Column* end_ = columns_.data() + columns();
  HigherDigits higher_;
  std::vector<std::int64_t> max_wins_ =
      std::vector<std::int64_t>(layout_.groups() * column_bytes);  // by node
  GroupActions actions_{layout_.nodes()};
  std::uint64_t steps_ = 0;  // since load()
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
