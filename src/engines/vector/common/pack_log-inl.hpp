// Sums a block of steps for all runs of a pack at once, for Engine::sum_block.
#if defined(MG_VECTOR_PACK_LOG_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_PACK_LOG_INL
#undef MG_VECTOR_PACK_LOG_INL
#else
#define MG_VECTOR_PACK_LOG_INL
#endif

#include "engines/vector/common/pack-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

/// A pack's Steps of one block. Run r of the pack is read from lane r.
struct PackLog {
  const Words* first_step;
  std::size_t stride;
  int steps;

  void sum_moments(std::span<BlockSums> runs) const {
    Words attendance = hn::Zero(WordTag()), squares = attendance, when_one_won = attendance;
    for (int t = 0; t < steps; ++t) {
      const Words step = first_step[t * stride], a = hn::BitCast(WordTag(), attendance_of(step));
      attendance = attendance + a;
      squares = squares + squares_of(a);
      when_one_won = when_one_won + (a & winner_of(step));
    }
    const std::array lanes = {to_lanes(attendance), to_lanes(squares),
                              to_lanes(when_one_won + when_one_won - attendance)};
    for (std::size_t run = 0; run < runs.size(); ++run) {
      runs[run].attendance = static_cast<std::int64_t>(lanes[0][run]);
      runs[run].squares = static_cast<std::int64_t>(lanes[1][run]);
      runs[run].winners_lead = static_cast<std::int64_t>(lanes[2][run]);
    }
  }

  /// Each visit adds 256 A + 1, so one sum holds both the count and ΣA. A block has fewer than 256 steps.
  void sum_visits(std::span<BlockSums> runs) const {
    static_assert(block_steps < 256);
    const WordTag d;
    Words sums[BlockSums::few_histories];
    for (Words& sum : sums) sum = hn::Zero(d);
    for (int t = 0; t < steps; ++t) {
      const Words step = first_step[t * stride], history = history_of(step);
      const Words visit = hn::ShiftLeft<8>(hn::BitCast(d, attendance_of(step))) | hn::Set(d, 1);
      for (std::size_t i = 0; i < BlockSums::few_histories; ++i)
        sums[i] = sums[i] + hn::IfThenElseZero(history == hn::Set(d, i), visit);
    }
    for (std::size_t i = 0; i < BlockSums::few_histories; ++i) {
      const auto lanes = to_lanes(sums[i]);
      for (std::size_t run = 0; run < runs.size(); ++run) {
        const auto both = static_cast<std::int64_t>(lanes[run]);
        runs[run].visits[i] = {both & 255, both >> 8};
      }
    }
  }
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
