// Operations on a whole pack of runs: counting agents, deciding the winners and updating the histories. Each
// run of a pack has RunLanes lanes, which is either one lane or all of them.
#if defined(MG_VECTOR_PACK_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_PACK_INL
#undef MG_VECTOR_PACK_INL
#else
#define MG_VECTOR_PACK_INL
#endif

#include "engines/engine.hpp"
#include "engines/vector/simd/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

HWY_INLINE Words count_bits(Words words) {
#if HWY_TARGET == HWY_SCALAR
  return hn::PopulationCount(words);
#else
  return hn::SumsOf8(hn::PopulationCount(hn::BitCast(hn::Repartition<std::uint8_t, WordTag>(), words)));
#endif
}

/// Gives each lane the sum over its run's lanes.
template <std::size_t RunLanes, class V>
HWY_INLINE V sum_in_run(V counts) {
  if constexpr (RunLanes > 1) return SumOfLanes(WordTag(), counts);
  return counts;
}

/// All ones in the lanes whose top bit is set, and all zeros in the others.
HWY_INLINE Words broadcast_top_bit(Words words) {
  return hn::BitCast(WordTag(), hn::BroadcastSignBit(hn::BitCast(hn::RebindToSigned<WordTag>(), words)));
}

/// The attendance A of each Step, in signed lanes.
HWY_INLINE auto attendance_of(Words steps) {
  return hn::ShiftRight<Step::attendance_shift>(hn::BitCast(hn::RebindToSigned<WordTag>(), steps));
}

/// All ones where option 1 won the Step, and all zeros where option 0 did.
HWY_INLINE Words winner_of(Words steps) {
  return broadcast_top_bit(hn::ShiftLeft<63 - Step::option_shift>(steps));
}

HWY_INLINE Words history_of(Words steps) { return steps & hn::Set(WordTag(), Step::history_mask); }

/// Step::of, with the winner as winner_of() gives it.
HWY_INLINE Words steps_of(Words history, Words attendance, Words winner) {
  static_assert(Step::attendance_shift == Step::option_shift + 1);
  return hn::ShiftLeft<Step::option_shift>(attendance + attendance - winner) | history;
}

/// The SharedHistory of engines/shared_history.hpp for a whole pack. All lanes of one run hold the same
/// values.
struct PackHistory {
  Words history, winner;  // the winner is all ones for option 1, and all zeros for option 0
  LaneGenerator<WordTag> histories, deadlocks;

  struct Rules {
    Words histories, history_mask;
    int history_shift;
    bool can_deadlock, random_history, histories_fill_bits;

    explicit Rules(const Model& model)
        : histories(hn::Set(WordTag(), model.shared_histories())),
          history_mask(hn::Set(WordTag(), (std::uint64_t{1} << model.history_bits()) - 1)),
          history_shift(64 - model.history_bits()),
          can_deadlock(!model.resource && (model.agents % 2 == 0 || model.threshold)),
          random_history(model.history == History::random),
          histories_fill_bits(model.shared_histories() == std::int64_t{1} << model.history_bits()) {}

    /// Whether a step needs no random numbers.
    bool are_simple() const { return !can_deadlock && !random_history; }

    /// Maps a draw to a history, as Generator::below does.
    HWY_INLINE Words history_from(Words draw) const {
      if (histories_fill_bits) return hn::ShiftRightSame(draw, history_shift);
      return hn::ShiftRight<32>(multiply_low_halves(hn::ShiftRight<32>(draw), histories) +
                                hn::ShiftRight<32>(multiply_low_halves(draw, histories)));
    }
  };

  template <class StateOf>
  void load(StateOf state_in_lane) {
    std::array<GameState::Shared, word_lanes> states;
    for (std::size_t lane = 0; lane < word_lanes; ++lane) states[lane] = state_in_lane(lane);
    history = from_lanes(WordTag(), [&](std::size_t lane) { return states[lane].history; });
    histories.load([&](std::size_t lane) { return states[lane].history_draws; });
    deadlocks.load([&](std::size_t lane) { return states[lane].deadlock_coins; });
  }

  GameState::Shared save(std::size_t lane) const {
    return {static_cast<std::uint32_t>(lane_of(history, lane)), histories.in_lane(lane),
            deadlocks.in_lane(lane)};
  }

  /// Decides the winner from A and the excess of model/rules/winner.hpp, updates the history, and returns the
  /// bits of the Step. RulesAreSimple promises that rules.are_simple() holds.
  template <bool RulesAreSimple = false>
  HWY_INLINE Words close_step(Words attendance, Words excess, const Rules& rules) {
    const WordTag d;
    const Words before = history;
    Words option = broadcast_top_bit(excess);
    if (!RulesAreSimple && rules.can_deadlock) [[unlikely]] {
      const LaneGenerator<WordTag> untossed = deadlocks;
      const auto decided = attendance != hn::Zero(d);
      option = hn::IfThenElse(decided, option, broadcast_top_bit(deadlocks.next()));
      deadlocks.rewind(decided, untossed);
    }
    winner = option;
    history = !RulesAreSimple && rules.random_history ? rules.history_from(histories.next())
                                                      : (before + before - option) & rules.history_mask;
    return steps_of(before, attendance, option);
  }
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
