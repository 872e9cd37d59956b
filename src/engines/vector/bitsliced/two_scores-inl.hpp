// Bit-sliced scores of agents with two strategies, under any variant.
//
// A column holds each agent's half gap, (first score - second score) / 2. That is an integer, because both
// scores start and move by amounts of equal magnitude. Under a threshold it also holds surpluses (see
// payoffs-inl.hpp). With the sign payoff and no bias, the lead changes only through a tie. The best score
// then moves as the leader's does, or at a tie as the one that gains more, so only its surplus is held.
#if defined(MG_VECTOR_TWO_SCORES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_TWO_SCORES_INL
#undef MG_VECTOR_TWO_SCORES_INL
#else
#define MG_VECTOR_TWO_SCORES_INL
#endif

#include "engines/vector/bitsliced/payoffs-inl.hpp"
#include "engines/vector/bitsliced/split_numbers-inl.hpp"
#include "engines/vector/bitsliced/thermal-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

class TwoScores {
 public:
  TwoScores(const Model& model, const SlicedPayoffs& payoffs, std::size_t columns)
      : payoffs_(payoffs),
        surpluses_(!model.threshold                                          ? 0
                   : model.payoff == Payoff::sign && model.initial_bias == 0 ? 1
                                                                             : 2),
        planes_(planes_per_step(model, payoffs)),
        column_planes_(planes_ * (1 + surpluses_)),
        is_split_(planes_ < payoffs.score_planes()),
        numbers_(columns * column_planes_),
        high_(columns * (1 + surpluses_),
              is_split_ ? std::int64_t{GapDigit::max_count} << (payoffs.score_planes() - planes_) : 0),
        columns_(columns) {}

  static std::size_t slots() { return 2; }

  /// `above(slot)` are the agents whose strategy starts at +b.
  template <class Above>
  void start(std::size_t column, std::size_t lane, Above above) const {
    const std::uint64_t first = above(0), second = above(1);
    split_number(column, 0).set(lane, first & ~second, payoffs_.bias());
    split_number(column, 0).set(lane, second & ~first, -payoffs_.bias());
    lane_of(columns_[column].untied, lane) = first ^ second;
    if (surpluses_ > 0) payoffs_.start(split_number(column, 1), lane, first);
    if (surpluses_ > 1) payoffs_.start(split_number(column, 2), lane, second);
  }

  void load(const GameState& state, std::size_t agent, const BitPosition& position) const {
    const std::int64_t first = state.scores[2 * agent], second = state.scores[2 * agent + 1];
    assert((first - second) % 2 == 0);
    split_number(position.column, 0)
        .set(position.lane, std::uint64_t{1} << position.bit, (first - second) / 2);
    Column& c = columns_[position.column];
    position.set_in(c.untied, first != second);
    position.set_in(c.first_has_been_best, has_been_best(state, agent, 0));
    position.set_in(c.second_has_been_best, has_been_best(state, agent, 1));
    if (surpluses_ > 0)
      payoffs_.load(split_number(position.column, 1), position,
                    surpluses_ == 1 ? std::max(first, second) : first);
    if (surpluses_ > 1) payoffs_.load(split_number(position.column, 2), position, second);
  }

  /// Returns the agent's sole leader.
  std::int16_t save(const BitPosition& position, std::span<std::int64_t> scores) const {
    const std::int64_t gap = 2 * split_number(position.column, 0).value(position.lane, position.bit);
    const std::int64_t held =
        surpluses_ > 0 ? payoffs_.score_of(split_number(position.column, 1), position) : 0;
    scores[0] = surpluses_ == 1 && gap < 0 ? held + gap : held;
    scores[1] = scores[0] - gap;
    assert(surpluses_ < 2 || scores[1] == payoffs_.score_of(split_number(position.column, 2), position));
    const Column& c = columns_[position.column];
    return only_best_slot(2, [&](std::size_t slot) {
      return position.is_set_in(slot == 0 ? c.first_has_been_best : c.second_has_been_best);
    });
  }

  HWY_INLINE void draw(LaneThermal& thermal) const {
    thermal.draw([this](std::size_t column) HWY_ATTR { return half_gaps(column); });
  }

  HWY_INLINE Words sitting_out(std::size_t column) const {
    if (surpluses_ == 0) return hn::Zero(WordTag());
    return surplus(column, 0).negative() & surplus(column, surpluses_ - 1).negative();
  }

  template <class AnswersOf>
  HWY_INLINE void load_answers(std::size_t column, AnswersOf answers_of) const {
    const auto [first, second] = answers_of(0);
    columns_[column].first = first;
    columns_[column].second = second;
  }

  /// Returns the `playing` agents who choose option 1. If `thermal` is given, some play their worse strategy.
  HWY_INLINE Words decide(std::size_t column, Words playing, Words producers, LaneGenerator<WordTag>& coins,
                          LaneThermal* thermal, bool keep_choices) const {
    Column& c = columns_[column];
    const Words second_leads = half_gaps(column).negative();
    Words plays_second = select_bits(c.untied, second_leads, coins.next());
    if (thermal) {
      // Where both strategies give the same answer, the choice matters only if it is being recorded.
      const Words relevant = c.untied & (keep_choices ? playing : c.first ^ c.second);
      plays_second = plays_second ^ thermal->plays_worst(column, relevant, half_gaps(column));
    }
    c.first_has_been_best = c.first_has_been_best | hn::Not(second_leads);
    c.second_has_been_best = hn::Or3(c.second_has_been_best, second_leads, hn::Not(c.untied));
    c.plays_second = plays_second = hn::AndNot(producers, plays_second);
    return select_bits(plays_second, c.second, c.first) & playing;
  }

  Words choice(std::size_t column, std::size_t slot) const {
    return slot == 0 ? hn::Not(columns_[column].plays_second) : columns_[column].plays_second;
  }

  /// The strategies whose loaded answer is `winner` gain, and the others lose.
  HWY_INLINE void pay(std::size_t column, Words winner, Words chose_one) const {
    Column& c = columns_[column];
    const Words first = c.first, second = c.second;
    if (surpluses_ == 1) {
      const Words leader_lost = select_bits(half_gaps(column).negative(), second, first) ^ winner;
      payoffs_.pay_surplus(surplus(column, 0), leader_lost & (c.untied | (second ^ winner)), chose_one);
    } else if (surpluses_ == 2) {
      payoffs_.pay_surplus(surplus(column, 0), first ^ winner, chose_one);
      payoffs_.pay_surplus(surplus(column, 1), second ^ winner, chose_one);
    }
    c.untied = payoffs_.pay(half_gaps(column), first ^ second, first ^ winner, chose_one);
  }

  /// `steps` is the number of steps played so far.
  HWY_INLINE void end_step(std::int64_t steps) const {
    if (is_split_)
      high_.carry_if_due(steps, [this](std::size_t index) HWY_ATTR { return split_number(0, index); });
  }

  void reset_leaders(std::size_t column) const {
    columns_[column].first_has_been_best = columns_[column].second_has_been_best = hn::Zero(WordTag());
  }
  Words with_several_leaders(std::size_t column) const {
    return columns_[column].first_has_been_best & columns_[column].second_has_been_best;
  }

 private:
  struct Column {
    Words first, second;  // the answers from load_answers()
    Words untied, plays_second, first_has_been_best, second_has_been_best;
  };

  /// The planes that each step updates. A temperature needs the whole gap. The other rules need only its sign
  /// and whether it is zero.
  static std::size_t planes_per_step(const Model& model, const SlicedPayoffs& payoffs) {
    if (model.temperature > 0) return std::max(payoffs.score_planes(), LaneThermal::min_planes);
    const std::int64_t payments = model.horizon ? 2 : 1;
    return std::min(payoffs.score_planes(), SplitNumbers::low_planes(payments * largest_payoff(model) +
                                                                     std::abs(cost_in_units(model))));
  }

  /// Number 0 of a column is the half gap, and the surpluses follow.
  HWY_INLINE SplitNumbers split_number(std::size_t column, std::size_t number) const {
    const std::size_t index = column * (1 + surpluses_) + number;
    return {{&numbers_[index * planes_], planes_}, high_.above_lowest(index), is_split_};
  }

  // The low parts of the numbers.
  HWY_INLINE SlicedNumbers half_gaps(std::size_t column) const {
    return {&numbers_[column * column_planes_], planes_};
  }

  HWY_INLINE SlicedNumbers surplus(std::size_t column, std::size_t slot) const {
    return {half_gaps(column).planes + (slot + 1) * planes_, planes_};
  }

  const SlicedPayoffs& payoffs_;
  std::size_t surpluses_, planes_, column_planes_;
  bool is_split_;
  AlignedArray<Words> numbers_;
  HigherDigits high_;
  AlignedArray<Column> columns_;
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
