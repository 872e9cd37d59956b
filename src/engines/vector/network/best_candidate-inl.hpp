// For each agent of a network, a contest among the strategies that it chooses from. The
// entrant with the most wins gives the action. Each contest has its own copy of the gaps by which its
// entrants trail, so that a step never looks at a neighbour. They are bit-sliced, in the seats of
// candidate_layout-inl.hpp.
#if defined(MG_VECTOR_CONTESTS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_CONTESTS_INL
#undef MG_VECTOR_CONTESTS_INL
#else
#define MG_VECTOR_CONTESTS_INL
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

/// A *row* has a bit in each entrant's seat, which is set if it answers +1.
class Contests {
 public:
  Contests(Entrants entrants, std::int64_t most_steps)
      : entrants_(std::move(entrants)), higher_(columns(), most_steps) {
    for (std::size_t place = 0; place < entrants_.places() && entrants_.size_at(place) > 8;
         place += column_bytes)
      wide_groups_.push_back(vectors_for(entrants_.size_at(place), 8));
  }

  std::size_t columns() const { return entrants_.columns(); }
  /// After decide(): a bit for each place, set for +1.
  const std::uint64_t* actions() const { return actions_.words(); }

  /// Makes rows from an array of answers, of which `bit_of(entrant)` numbers the bits.
  template <class BitOf>
  BitGather row_maker(std::size_t source_words, BitOf bit_of) const {
    return {source_words, columns(), [&](std::size_t bit) {
              const std::optional<Entrant> entrant = entrants_.at_bit(bit);
              return entrant ? std::optional(bit_of(*entrant)) : std::nullopt;
            }};
  }

  /// Before the first step.
  template <class WinsOf>
  void load(WinsOf wins_of) {
    for (std::size_t place = 0; place < entrants_.places(); ++place) {
      std::int64_t& most = most_wins_[place];
      const std::size_t size = entrants_.size_at(place);
      for (std::size_t k = 0; k < size; ++k) most = std::max(most, wins_of(entrants_.at(place, k)));
      for (std::size_t k = 0; k < size; ++k) {
        const Seat seat = entrants_.seat_at(place, k);
        seat.join(columns_[seat.column].present);
        if (most > 0) gaps_of(seat.column).load(seat, most - wins_of(entrants_.at(place, k)));
      }
    }
  }

  /// Between blocks.
  std::int64_t wins_of(Entrant entrant) const {
    const std::size_t place = entrants_.network().place_of(entrant.agent);
    const Seat seat = entrants_.seat_at(place, entrant.slot);
    return most_wins_[place] - gaps_of(seat.column).size(seat.lane, seat.bit);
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
      actions.add(counts.draw(*top_bytes++, 8 * width > LeaderCounts::most));
    });
    return actions_.settled(actions, *this, draws, row);
  }

  /// If a leader won, the most wins rise and every loser falls behind. If none did, every winner closes in.
  HWY_NOINLINE void pay(const Words* row, std::size_t option) {
    const Words won = hn::Set(WordTag(), 0 - option);
    for_each_group([&](Column* group, std::size_t width) HWY_ATTR {
      const ByteColumn none_won = equal_bytes(group->counts.saying[option], all_bytes(0));
      group->misses = minus_bytes(group->misses, none_won);  // 255 is -1
      for (Column* column = group; column != group + width; ++column)
        column->gap.count(hn::Xor3(*row++, won, as_words(none_won)) & column->present, as_words(none_won));
    });
    higher_.carry_if_due(++steps_, [columns = columns_.data()](std::size_t column) -> GapDigit& {
      return columns[column].gap;
    });
  }

  void end_block(int steps) {
    static_assert(block_steps <= UINT8_MAX);
    std::int64_t* most_wins = most_wins_.data();
    for_each_group([&](Column* group, std::size_t /*width*/) HWY_ATTR {
      add_bytes(all_bytes(steps) - group->misses, most_wins);
      most_wins += column_bytes;
      group->misses = all_bytes(0);
    });
  }

  /// The winner of one contest, before pay().
  HWY_INLINE Entrant drawn_at(std::size_t place, const Words* row, const RoundDraws& draws) const {
    const std::size_t first = entrants_.first_column(place / column_bytes);
    Pick pick = pick_at(place, draws, row);
    for (std::size_t index = 0;; ++index) {
      for (unsigned bits = leaders_saying(pick.says_one, first + index, place, row); bits != 0;
           bits &= bits - 1) {
        if (pick.index-- == 0) return entrants_.at(place, 8 * index + std::countr_zero(bits));
      }
    }
  }

 private:
  friend GroupActions;

  struct Column {
    GapDigit gap;
    Words present;
    // The first column of a group holds these for it.
    LeaderCounts counts;
    ByteColumn misses;  // by contest: the steps of this block at which no leader won

    HWY_INLINE Words leaders() const { return hn::AndNot(gap.nonzero(), present); }
  };

  WholeGaps gaps_of(std::size_t column) const { return higher_.whole(columns_[column].gap, column); }

  /// Calls visit(its first column, its width). Those of one column have their own loop, since a sparse graph
  /// has little else.
  template <class Visit>
  HWY_INLINE void for_each_group(Visit visit) const {
    Column *group = columns_.data(), *const end = end_;
    for (const std::size_t width : wide_groups_) visit(std::exchange(group, group + width), width);
    for (; group != end; ++group) visit(group, 1);
  }

  /// One contest's byte of a column.
  HWY_INLINE unsigned leaders_saying(bool one, std::size_t column, std::size_t place,
                                     const Words* row) const {
    const std::size_t byte = place % column_bytes;
    return byte_of(columns_[column].leaders(), byte) & (byte_of(row[column], byte) ^ (one ? 0 : UINT8_MAX));
  }

  const LeaderCounts& counts_of(std::size_t group) const {
    return columns_[entrants_.first_column(group)].counts;
  }

  Pick pick_at(std::size_t place, const RoundDraws& draws, const Words* row) const {
    const std::size_t first = entrants_.first_column(place / column_bytes);
    const auto count = [&](bool one) HWY_ATTR {
      std::size_t leaders = byte_of(columns_[first].counts.saying[one ? 1 : 0], place % column_bytes);
      if (leaders < LeaderCounts::most) return leaders;
      leaders = 0;
      for (std::size_t index = 0; 8 * index < entrants_.size_at(place); ++index)
        leaders += std::popcount(leaders_saying(one, first + index, place, row));
      return leaders;
    };
    return draws.pick(place, count(false), count(true));
  }

  Entrants entrants_;
  std::vector<std::size_t> wide_groups_;  // the widths of those above 1
  AlignedArray<Column> columns_{columns()};
  Column* end_ = columns_.data() + columns();
  HigherDigits higher_;
  std::vector<std::int64_t> most_wins_ =
      std::vector<std::int64_t>(entrants_.groups() * column_bytes);  // by place
  GroupActions actions_{entrants_.places()};
  std::uint64_t steps_ = 0;  // since load()
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
