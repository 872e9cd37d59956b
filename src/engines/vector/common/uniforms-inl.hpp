// Draws the same uniform numbers as draw_uniforms of plain/random_choice.hpp, with one generator in each
// lane.
#if defined(MG_VECTOR_UNIFORMS_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_UNIFORMS_INL
#undef MG_VECTOR_UNIFORMS_INL
#else
#define MG_VECTOR_UNIFORMS_INL
#endif

#include <span>
#include <vector>

#include "engines/vector/simd/aligned_array.hpp"
#include "engines/vector/simd/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

/// Holds uniform 32-bit numbers as [step][run][number]. They are counted in pairs, because one draw gives
/// two. In a small game several steps are drawn at once, which keeps the generators in registers for longer.
class LaneUniforms {
 public:
  /// Each run needs `count` numbers at each step.
  LaneUniforms(std::size_t count, std::size_t runs)
      : pairs_(count / 2),
        step_pairs_(pairs_ * runs),
        drawn_(step_pairs_ * std::max<std::size_t>(1, (runs == 1 ? 256 : 64) / pairs_)),
        generators_(vectors * runs),
        draws_(generators_),
        uniforms_(drawn_) {
    assert(pairs_ % uniform_generators == 0);
  }

  /// Sets a run's generators. Call it before the first redraw().
  void load(std::size_t run, std::span<const BulkGenerator> draws) const {
    for (std::size_t index = 0; index < vectors; ++index)
      draws_[run * vectors + index].load([&](std::size_t lane) { return draws[index * word_lanes + lane]; });
  }

  /// The state that a run's generators would have if no steps had been drawn ahead.
  std::vector<BulkGenerator> save(std::size_t run) const {
    const std::size_t steps_ahead = (drawn_ - next_pair_) / step_pairs_;
    std::vector<BulkGenerator> draws(uniform_generators);
    for (std::size_t index = 0; index < draws.size(); ++index) {
      draws[index] = draws_[run * vectors + index / word_lanes].in_lane(index % word_lanes);
      for (std::size_t draw = 0; draw < steps_ahead * pairs_ / uniform_generators; ++draw)
        draws[index].undo();
    }
    return draws;
  }

  HWY_INLINE void redraw() {
    if ((next_pair_ += step_pairs_) <= drawn_) return;
    next_pair_ = step_pairs_;
    // With a single run, the numbers of consecutive steps are contiguous.
    const std::size_t runs = generators_ / vectors, pairs = runs == 1 ? drawn_ : pairs_;
    for (std::size_t run = 0; run < runs; ++run) {
      for (std::size_t first = 0; first < vectors; first += group_size)
        draw(&draws_[run * vectors + first], &uniforms_[run * pairs + first * word_lanes], pairs,
             runs * pairs);
    }
  }

  /// This step's numbers, or their bytes.
  template <class T>
  HWY_INLINE const T* as() const {
    return reinterpret_cast<const T*>(&uniforms_[next_pair_ - step_pairs_]);
  }

 private:
  static_assert(std::endian::native == std::endian::little,
                "lanes and mask bits are read in little-endian order");
  static constexpr std::size_t vectors = uniform_generators / word_lanes;
  /// This many vectors of generators fit in the registers.
  static constexpr std::size_t group_size = std::min<std::size_t>(vectors, 2);

  HWY_INLINE void draw(LaneBulkGenerator* stored, std::uint64_t* uniforms, std::size_t pairs,
                       std::size_t stride) const {
    LaneBulkGenerator first = stored[0], last = stored[group_size - 1];
    for (std::size_t step = 0, drawn = drawn_; step < drawn; step += stride) {
      std::size_t pair = step;
      do {
        last.counter = first.counter;  // all counters are equal, so this saves an addition
        hn::Store(first.next(), WordTag(), uniforms + pair);
        if constexpr (group_size > 1) hn::Store(last.next(), WordTag(), uniforms + pair + word_lanes);
      } while ((pair += uniform_generators) < step + pairs);
    }
    stored[group_size - 1] = last;
    stored[0] = first;
  }

  std::size_t pairs_, step_pairs_, drawn_, generators_;
  std::size_t next_pair_ = drawn_;  // the index of the next step's first pair
  AlignedArray<LaneBulkGenerator> draws_;
  AlignedArray<std::uint64_t> uniforms_;
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
