// A faster replacement for best_candidate-inl.hpp, where an agent's only candidates are its own two
// strategies. One gap is then enough, so a node needs one bit of a column instead of one byte. A row is laid
// out as [column][slot].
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
  OwnPairs(const CandidateLayout& layout, std::int64_t max_steps)
      : network_(layout.network()),
        nodes_(layout.nodes()),
        higher_gaps_(width_, max_steps),
        higher_wins_(width_, max_steps) {
    assert(layout.size_at(0) == 2);
  }

  std::size_t columns() const { return 2 * width_; }
  const std::uint64_t* actions() const { return reinterpret_cast<const std::uint64_t*>(actions_.data()); }

  template <class BitOf>
  BitGather row_maker(std::size_t source_words, BitOf bit_of) const {
    return {source_words, columns(), [&](std::size_t bit) {
              const std::size_t column = bit / column_nodes,
                                node = column / 2 * column_nodes + bit % column_nodes;
              return node < nodes_ ? std::optional(bit_of(candidate_at(node, column % 2))) : std::nullopt;
            }};
  }

  template <class WinsOf>
  void load(WinsOf wins_of) {
    for (std::size_t node = 0; node < nodes_; ++node) {
      const BitPosition position = position_at(node);
      const std::int64_t first = wins_of(candidate_at(node, 0)), second = wins_of(candidate_at(node, 1));
      position.set_in(columns_[position.column].second_leads, second > first);
      gaps_of(position.column).load(position, std::abs(second - first));
      first_wins_of(position.column).load(position, first);
    }
  }

  std::int64_t wins_of(Candidate candidate) const {
    const BitPosition position = position_at(network_.node_of(candidate.agent));
    const std::int64_t first = first_wins_of(position.column).size(position.lane, position.bit),
                       gap = gaps_of(position.column).size(position.lane, position.bit);
    if (candidate.slot == 0) return first;
    return position.is_set_in(columns_[position.column].second_leads) ? first + gap : first - gap;
  }

  /// This is always the first of two rounds, so it does not count n1.
  HWY_INLINE void decide(const Words* row, const RoundDraws& draws) {
    const Column* column = columns_.data();
    const ByteColumn* top_bytes = draws.top_bytes();
    Words* actions = actions_.data();
    for (auto words = static_cast<std::ptrdiff_t>(words_); words > 0;
         words -= word_lanes, ++column, row += 2) {
      const Words first = row[0], second = row[1];
      // If two tied strategies disagree, the one that answers +1 comes first in the draw.
      const Words at_a_tie = (first & second) | hn::AndNot(take_coins(top_bytes, words), first | second);
      *actions++ =
          select_bits(column->gap.nonzero(), select_bits(column->second_leads, second, first), at_a_tie);
    }
  }

  /// If the two answers differ, a leader that won widens the gap. One that lost narrows it or, at a tie,
  /// loses the lead.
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

  HWY_INLINE Candidate drawn_at(std::size_t node, const Words* row, const RoundDraws& draws) const {
    const BitPosition position = position_at(node);
    const Column& column = columns_[position.column];
    const Words first = row[2 * position.column], second = row[2 * position.column + 1];
    const bool coin = byte_of(draws.top_bytes()[node / column_bytes], node % column_bytes) >= 128;
    const bool at_a_tie = coin != position.is_set_in(hn::AndNot(first, second));
    return candidate_at(
        node, (position.is_set_in(column.gap.nonzero()) ? position.is_set_in(column.second_leads) : at_a_tie)
                  ? 1
                  : 0);
  }

 private:
  static constexpr std::size_t column_nodes = word_lanes * word_agents;

  struct Column {
    GapDigit gap, first_wins;  // first_wins is needed only for checkpoints
    Words second_leads;
  };

  static BitPosition position_at(std::size_t node) {
    return {node / column_nodes, node % column_nodes / word_agents, node % word_agents};
  }
  Candidate candidate_at(std::size_t node, std::size_t slot) const {
    return {static_cast<std::size_t>(network_.agents_by_node()[node]), slot};
  }
  MultiDigitGaps gaps_of(std::size_t column) const {
    return higher_gaps_.all_digits(columns_[column].gap, column);
  }
  MultiDigitGaps first_wins_of(std::size_t column) const {
    return higher_wins_.all_digits(columns_[column].first_wins, column);
  }

  /// The top bit of each draw of a column, of which `words` words remain. They are assembled in registers,
  /// because a vector load of words that were just stored one by one would stall.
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
  std::size_t nodes_, words_ = vectors_for(nodes_, word_agents), width_ = vectors_for(words_, word_lanes);
  AlignedArray<Column> columns_{width_};
  HigherDigits higher_gaps_, higher_wins_;
  AlignedArray<Words> actions_{width_ + 1};
  std::uint64_t steps_ = 0;  // since load()
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
