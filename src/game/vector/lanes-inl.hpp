// Vectors of 64-bit words, and the game's generator running in each lane.
#if defined(MG_VECTOR_LANES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_LANES_INL
#undef MG_VECTOR_LANES_INL
#else
#define MG_VECTOR_LANES_INL
#endif

#include <hwy/highway.h>

#include <array>

#include "game/streams.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

using WordTag = hn::ScalableTag<std::uint64_t>;
using Words = hn::Vec<WordTag>;
inline constexpr std::size_t word_lanes = hn::MaxLanes(WordTag());

template <class D, class LaneValue>
hn::Vec<D> from_lanes(D d, LaneValue value_of) {
  std::array<hn::TFromD<D>, hn::MaxLanes(D())> values{};
  for (std::size_t lane = 0; lane < values.size(); ++lane) values[lane] = value_of(lane);
  return hn::LoadU(d, values.data());
}

template <class V>
auto to_lanes(V vector) {
  std::array<hn::TFromV<V>, hn::MaxLanes(hn::DFromV<V>())> values{};
  hn::StoreU(vector, hn::DFromV<V>(), values.data());
  return values;
}

/// Highway's IfVecThenElse chooses bit by bit only on AVX-512, and elsewhere by whole lanes.
template <class V>
HWY_INLINE V select_bits(V mask, V yes, V no) {
#if HWY_TARGET == HWY_AVX3
  return hn::IfVecThenElse(mask, yes, no);
#else
  return (mask & yes) | hn::AndNot(mask, no);
#endif
}

/// Generator of streams.hpp, one in each lane.
template <class D>
struct LaneGenerator {
  hn::Vec<D> low, high;

  // GCC would compile an implicit constructor for the baseline CPU.
  HWY_INLINE LaneGenerator() : low(hn::Zero(D())), high(low) {}

  template <class LaneStream>
  void open(LaneStream stream_of) {
    std::array<Generator, hn::MaxLanes(D())> streams;
    for (std::size_t lane = 0; lane < streams.size(); ++lane) streams[lane] = stream_of(lane);
    low = from_lanes(D(), [&](std::size_t lane) { return streams[lane].low; });
    high = from_lanes(D(), [&](std::size_t lane) { return streams[lane].high; });
  }

  HWY_INLINE hn::Vec<D> next() {
    const auto result = hn::RotateRight<64 - 17>(low + high) + low;
    const auto mixed = low ^ high;
    low = hn::Xor3(hn::RotateRight<64 - 49>(low), mixed, hn::ShiftLeft<21>(mixed));
    high = hn::RotateRight<64 - 28>(mixed);
    return result;
  }

  /// Takes back the draws of lanes that needed none, so that no lane depends on its neighbours.
  HWY_INLINE void rewind(hn::Mask<D> idle, const LaneGenerator& before) {
    low = hn::IfThenElse(idle, before.low, low);
    high = hn::IfThenElse(idle, before.high, high);
  }
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
