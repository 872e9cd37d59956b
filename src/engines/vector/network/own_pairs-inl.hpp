// What best_candidate-inl.hpp does, for contests between an agent's own two strategies. These need only one
// gap, so a column has a bit for each place, in place of a byte. A row is [column][slot].
#if defined(MG_VECTOR_OWN_PAIRS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_OWN_PAIRS_INL
#undef MG_VECTOR_OWN_PAIRS_INL
#else
#define MG_VECTOR_OWN_PAIRS_INL
#endif

#include "engines/vector/common/gap_counter-inl.hpp"
#include "engines/vector/network/bit_gather-inl.hpp"
#include "engines/vector/network/candidate_layout-inl.hpp"
#include "engines/vector/network/neighbourhood_draws-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

class OwnPairs {
 public:
  OwnPairs(const Entrants& entrants, std::int64_t most_steps)
      : network_(entrants.network()),
        places_(entrants.places()),
        higher_gaps_(width_, most_steps),
        higher_wins_(width_, most_steps) {
    assert(entrants.size_at(0) == 2);
  }

  std::size_t columns() const { return 2 * width_; }
  const std::uint64_t* actions() const { return reinterpret_cast<const std::uint64_t*>(actions_.data()); }

  template <class BitOf>
  BitGather row_maker(std::size_t source_words, BitOf bit_of) const {
    return {source_words, columns(), [&](std::size_t bit) {
              const std::size_t column = bit / column_places,
                                place = column / 2 * column_places + bit % column_places;
              return place < places_ ? std::optional(bit_of(entrant_at(place, column % 2))) : std::nullopt;
            }};
  }

  template <class WinsOf>
  void load(WinsOf wins_of) {
    for (std::size_t place = 0; place < places_; ++place) {
      const Seat seat = seat_at(place);
      const std::int64_t first = wins_of(entrant_at(place, 0)), second = wins_of(entrant_at(place, 1));
      seat.join(columns_[seat.column].second_leads, second > first);
      gaps_of(seat.column).load(seat, std::abs(second - first));
      first_wins_of(seat.column).load(seat, first);
    }
  }

  std::int64_t wins_of(Entrant entrant) const {
    const Seat seat = seat_at(network_.place_of(entrant.agent));
    const std::int64_t first = first_wins_of(seat.column).size(seat.lane, seat.bit),
                       gap = gaps_of(seat.column).size(seat.lane, seat.bit);
    if (entrant.slot == 0) return first;
    return seat.is_in(columns_[seat.column].second_leads) ? first + gap : first - gap;
  }

  /// This is only ever the first round of two, so nobody needs n1.
  HWY_INLINE void decide(const Words* row, const RoundDraws& draws) {
    const Column* column = columns_.data();
    const ByteColumn* top_bytes = draws.top_bytes();
    Words* actions = actions_.data();
    for (auto words = static_cast<std::ptrdiff_t>(words_); words > 0;
         words -= word_lanes, ++column, row += 2) {
      const Words first = row[0], second = row[1];
      // Of two tied strategies that differ, the one that says +1 comes first.
      const Words at_a_tie = (first & second) | hn::AndNot(take_coins(top_bytes, words), first | second);
      *actions++ =
          select_bits(column->gap.nonzero(), select_bits(column->second_leads, second, first), at_a_tie);
    }
  }

  /// If the two answers differ, a leader that won pulls ahead. One that lost gives ground, or at a tie the
  /// lead.
  HWY_INLINE void pay(const Words* row, std::size_t option) {
    const Words won = hn::Set(WordTag(), 0 - option);
    Column* const columns = columns_.data();
    for (Column *column = columns, *const end = columns + width_; column != end; ++column, row += 2) {
      const Words first_lost = row[0] ^ won, differ = row[0] ^ row[1], decided = column->gap.nonzero();
      const Words leader_lost = first_lost ^ (differ & column->second_leads);
      column->gap.count(differ, leader_lost & decided);
      column->first_wins.count(hn::Not(first_lost), hn::Zero(WordTag()));
      column->second_leads = column->second_leads ^ hn::AndNot(decided, leader_lost);
    }
    const std::uint64_t steps = ++steps_;
    higher_gaps_.carry_if_due(steps,
                              [columns](std::size_t column) -> GapDigit& { return columns[column].gap; });
    higher_wins_.carry_if_due(
        steps, [columns](std::size_t column) -> GapDigit& { return columns[column].first_wins; });
  }

  void end_block(int /*steps*/) {}

  HWY_INLINE Entrant drawn_at(std::size_t place, const Words* row, const RoundDraws& draws) const {
    const Seat seat = seat_at(place);
    const Column& column = columns_[seat.column];
    const Words first = row[2 * seat.column], second = row[2 * seat.column + 1];
    const bool coin = byte_of(draws.top_bytes()[place / column_bytes], place % column_bytes) >= 128;
    const bool at_a_tie = coin != seat.is_in(hn::AndNot(first, second));
    return entrant_at(
        place, (seat.is_in(column.gap.nonzero()) ? seat.is_in(column.second_leads) : at_a_tie) ? 1 : 0);
  }

 private:
  static constexpr std::size_t column_places = word_lanes * word_agents;

  struct Column {
    GapDigit gap, first_wins;  // the second only for saving
    Words second_leads;
  };

  static Seat seat_at(std::size_t place) {
    return {place / column_places, place % column_places / word_agents, place % word_agents};
  }
  Entrant entrant_at(std::size_t place, std::size_t slot) const {
    return {static_cast<std::size_t>(network_.by_place()[place]), slot};
  }
  WholeGaps gaps_of(std::size_t column) const { return higher_gaps_.whole(columns_[column].gap, column); }
  WholeGaps first_wins_of(std::size_t column) const {
    return higher_wins_.whole(columns_[column].first_wins, column);
  }

  /// The top bits of a column's draws, if so many words are left. Words that went through memory one by one
  /// would be slow to load as a vector.
  static HWY_INLINE Words take_coins(const ByteColumn*& top_bytes, std::size_t words) {
    const WordTag d;
    Words coins = hn::Zero(d);
    for (std::size_t lane = 0; lane < word_lanes && (lane == 0 || lane < words); ++lane) {
      std::uint64_t word = 0;
      for (std::size_t bit = 0; bit < word_agents; bit += column_bytes)
        word |= std::uint64_t{high_bytes(*top_bytes++)} << bit;
      coins = hn::IfThenElse(hn::FirstN(d, lane), coins, hn::Set(d, word));
    }
    return coins;
  }

  const Network& network_;
  std::size_t places_, words_ = vectors_for(places_, word_agents), width_ = vectors_for(words_, word_lanes);
  AlignedArray<Column> columns_{width_};
  HigherDigits higher_gaps_, higher_wins_;
  AlignedArray<Words> actions_{width_ + 1};
  std::uint64_t steps_ = 0;  // since load()
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
