// Vectors with one agent to a 32-bit lane, for rules that need whole scores.
#if defined(MG_VECTOR_AGENT_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_AGENT_LANES_INL
#undef MG_VECTOR_AGENT_LANES_INL
#else
#define MG_VECTOR_AGENT_LANES_INL
#endif

#include "game/engine.hpp"
#include "game/rules.hpp"
#include "game/vector/aligned_array.hpp"
#include "game/vector/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

using IntTag = hn::ScalableTag<std::int32_t>;
using Ints = hn::Vec<IntTag>;
using Flags = hn::Mask<IntTag>;
inline constexpr std::size_t int_lanes = hn::MaxLanes(IntTag());

HWY_INLINE Flags to_flags(std::uint64_t word, std::size_t first) {
  const std::uint64_t bits = word >> first & ((std::uint64_t{1} << int_lanes) - 1);
  return hn::LoadMaskBits(IntTag(), reinterpret_cast<const std::uint8_t*>(&bits));
}

/// Whims of plain/chance.hpp, `count` for each run in turn. Those of a small game are drawn for several steps
/// at once.
class LaneWhims {
 public:
  LaneWhims(std::size_t count, std::span<const RunSetup> runs)
      : pairs_(count / 2),
        step_pairs_(pairs_ * runs.size()),
        drawn_(step_pairs_ * std::max<std::size_t>(1, 64 / pairs_)),
        generators_(vectors * runs.size()),
        draws_(generators_),
        whims_(drawn_) {
    for (std::size_t index = 0; index < generators_; ++index) {
      draws_[index].open([&](std::size_t lane) {
        return open_bulk_stream(runs[index / vectors].seed, Stream::whim,
                                index % vectors * word_lanes + lane);
      });
    }
  }

  HWY_INLINE void redraw() {
    if ((first_pair_ += step_pairs_) < drawn_) return;
    first_pair_ = 0;
    const std::size_t pairs = pairs_, step_pairs = step_pairs_, drawn = drawn_;
    for (std::size_t index = 0; index < generators_; ++index) {
      LaneBulkGenerator draws = draws_[index];
      std::uint64_t* whims = &whims_[index / vectors * pairs + index % vectors * word_lanes];
      for (std::size_t step = 0; step < drawn; step += step_pairs) {
        for (std::size_t pair = 0; pair < pairs; pair += whim_generators)
          hn::Store(draws.next(), WordTag(), whims + step + pair);
      }
      draws_[index] = draws;
    }
  }

  /// This step's whims, or their bytes.
  template <class T>
  HWY_INLINE const T* as() const {
    return reinterpret_cast<const T*>(&whims_[first_pair_]);
  }

 private:
  static_assert(std::endian::native == std::endian::little,
                "lanes and mask bits are read in little-endian order");
  static constexpr std::size_t vectors = whim_generators / word_lanes;

  std::size_t pairs_, step_pairs_, drawn_, generators_, first_pair_ = drawn_;
  AlignedArray<LaneBulkGenerator> draws_;
  AlignedArray<std::uint64_t> whims_;
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
