// The scores of int16_engine.cpp. For each slot but the first, it holds its wins minus those of the first
// slot, in 16 bits.
//
// Every `clamp_interval` steps, a gap larger than reach + clamp_interval is clamped to that value, and the
// remainder is stored separately. The gap cannot fall below `reach` before the next clamping, so the
// strategy's weight is negligible either way.
#if defined(MG_VECTOR_INT16_SCORES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_INT16_SCORES_INL
#undef MG_VECTOR_INT16_SCORES_INL
#else
#define MG_VECTOR_INT16_SCORES_INL
#endif

#include <span>
#include <vector>

#include "engines/vector/common/layout.hpp"
#include "engines/vector/simd/aligned_array.hpp"
#include "engines/vector/simd/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

using ShortTag = hn::ScalableTag<std::uint16_t>;
using Shorts = hn::Vec<ShortTag>;
inline constexpr std::size_t short_lanes = hn::MaxLanes(ShortTag());

/// One lane of vectors that are in memory.
inline std::uint16_t& lane_at(Shorts* stored, std::size_t index) {
  return reinterpret_cast<std::uint16_t*>(stored)[index];
}

/// Scores and rows are laid out as [vector][slot - 1]. A row holds 1 where only that slot answers +1, -1
/// where only the first slot does, and 0 elsewhere.
class Int16Scores {
 public:
  /// A lane holds zero_offset when its slot is tied with the first.
  static constexpr int zero_offset = 1 << 15, clamp_interval = 1024;
  static_assert(max_int16_gap + 2 * clamp_interval < zero_offset);

  /// `first_scores` are laid out as in GameState. `reach` is max_weighted_gap().
  Int16Scores(const Model& model, std::span<const std::int64_t> first_scores, std::int64_t reach)
      : slots_(model.strategies),
        size_(vectors_for(model.agents, short_lanes) * (slots_ - 1)),
        max_held_gap_(reach + clamp_interval),
        lanes_(size_),
        remainders_(first_scores.size()) {
    assert(reach <= max_int16_gap);
    for (std::size_t index = 0; index < size_; ++index) lanes_[index] = hn::Set(ShortTag(), zero_offset);
    for (std::size_t held = 0; held < remainders_.size(); ++held)
      remainders_[held] = (first_scores[held] - first_scores[held - held % slots_]) / 2 - zero_offset;
    clamp_gaps();
  }

  std::size_t size() const { return size_; }
  const Shorts* lanes() const { return lanes_.data(); }

  /// The steps since the scores were loaded.
  std::uint64_t steps() const { return steps_; }

  /// The change in n1 if an agent plays this slot instead of its first.
  HWY_INLINE int gain_in(const Shorts* row, std::size_t agent, std::size_t slot) const {
    return slot == 0 ? 0 : reinterpret_cast<const std::int16_t*>(row)[index_of(agent, slot)];
  }

  /// The score in points, up to a constant for each agent.
  HWY_INLINE std::int64_t score(std::size_t agent, std::size_t slot) const {
    return 2 * (remainders_[agent * slots_ + slot] + (slot == 0 ? zero_offset : lane(agent, slot)));
  }

  HWY_INLINE void pay(const Shorts* row, int winner) {
    const Shorts sign = hn::Set(ShortTag(), static_cast<std::uint16_t>(winner));
    Shorts* const lanes = lanes_.data();
    for (std::size_t index = 0, size = size_; index < size; ++index)
      lanes[index] = lanes[index] + row[index] * sign;
    if (++steps_ % clamp_interval == 0) [[unlikely]]
      clamp_gaps();
  }

 private:
  /// `slot` must be above 0.
  std::size_t index_of(std::size_t agent, std::size_t slot) const {
    return (agent / short_lanes * (slots_ - 1) + slot - 1) * short_lanes + agent % short_lanes;
  }
  std::uint16_t& lane(std::size_t agent, std::size_t slot) const {
    return lane_at(lanes_.data(), index_of(agent, slot));
  }

  HWY_NOINLINE void clamp_gaps() {
    std::vector<std::int64_t> wins(slots_);
    for (std::size_t agent = 0, agents = remainders_.size() / slots_; agent < agents; ++agent) {
      for (std::size_t slot = 0; slot < slots_; ++slot) wins[slot] = score(agent, slot) / 2;
      const std::int64_t least = std::ranges::max(wins) - max_held_gap_;
      for (std::size_t slot = 1; slot < slots_; ++slot) {
        lane(agent, slot) =
            static_cast<std::uint16_t>(zero_offset + std::max(wins[slot], least) - std::max(wins[0], least));
        remainders_[agent * slots_ + slot] = wins[slot] - lane(agent, slot);
      }
    }
  }

  std::size_t slots_, size_;
  std::int64_t max_held_gap_;
  std::uint64_t steps_ = 0;
  AlignedArray<Shorts> lanes_;
  std::vector<std::int64_t> remainders_;  // [agent][slot]: the wins minus the value in the lane
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
