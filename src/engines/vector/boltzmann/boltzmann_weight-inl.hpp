// Boltzmann weights as vectors of floats.
#if defined(MG_VECTOR_BOLTZMANN_WEIGHT_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_BOLTZMANN_WEIGHT_INL
#undef MG_VECTOR_BOLTZMANN_WEIGHT_INL
#else
#define MG_VECTOR_BOLTZMANN_WEIGHT_INL
#endif

#include "engines/vector/simd/lanes-inl.hpp"
#include "model/rules/boltzmann.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

using IntTag = hn::ScalableTag<std::int32_t>;
using Ints = hn::Vec<IntTag>;
inline constexpr std::size_t int_lanes = hn::MaxLanes(IntTag());
using FloatTag = hn::RebindToFloat<IntTag>;
using Floats = hn::Vec<FloatTag>;

/// The same operations as boltzmann::weight, in the same order. A fused multiply-add would round differently.
HWY_INLINE Floats boltzmann_weight(Ints gap, float halvings_per_unit) {
  const FloatTag d;
  const Floats halvings =
      hn::Min(hn::ConvertTo(d, gap) * hn::Set(d, halvings_per_unit), hn::Set(d, boltzmann::most_halvings));
  const Floats shifted = halvings + hn::Set(d, boltzmann::rounder);
  const Floats rest = halvings - (shifted - hn::Set(d, boltzmann::rounder));
  Floats value = hn::Set(d, boltzmann::series[0]);
  for (std::size_t i = 1; i < boltzmann::series.size(); ++i)
    value = value * rest + hn::Set(d, boltzmann::series[i]);
  return hn::BitCast(d, hn::BitCast(IntTag(), value) - hn::ShiftLeft<23>(hn::BitCast(IntTag(), shifted)));
}

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
