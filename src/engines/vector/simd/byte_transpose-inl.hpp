// Converts between bit-sliced numbers and bytes, for table look-ups. Bit-sliced numbers cannot index an
// array, but one shuffle instruction looks up a vector of bytes in a table of 16. The planes of a column
// become eight byte vectors: byte b of vector j belongs to agent 8 b + j.
#if defined(MG_VECTOR_BYTE_TRANSPOSE_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_BYTE_TRANSPOSE_INL
#undef MG_VECTOR_BYTE_TRANSPOSE_INL
#else
#define MG_VECTOR_BYTE_TRANSPOSE_INL
#endif

#include "engines/vector/simd/bytes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

/// The agents whose number is at least `least`, which must fit in the planes.
template <std::size_t Planes>
HWY_INLINE Words at_least(const Words* planes, std::size_t least) {
  Words so_far = hn::Not(hn::Zero(WordTag()));
  for (std::size_t plane = 0; plane < Planes; ++plane)
    so_far = (least >> plane & 1) != 0 ? so_far & planes[plane] : so_far | planes[plane];
  return so_far;
}

/// Transposes each square of Size bits by Size vectors: bit j of vector p swaps with bit p of vector j.
template <int Size, int Half = Size / 2>
HWY_INLINE void transpose(Words* vectors) {
  const Words lower = hn::Set(WordTag(), UINT64_MAX / ((1 << Half) + 1));  // 0x55…, 0x33… or 0x0f…
  for (int first = 0; first < Size; ++first) {
    if ((first & Half) != 0) continue;
    const Words differ = (hn::ShiftRight<Half>(vectors[first]) ^ vectors[first + Half]) & lower;
    vectors[first] = vectors[first] ^ hn::ShiftLeft<Half>(differ);
    vectors[first + Half] = vectors[first + Half] ^ differ;
  }
  if constexpr (Half > 1) transpose<Size, Half / 2>(vectors);
}

/// Turns four planes into eight byte vectors.
HWY_INLINE void nibbles_to_bytes(const Words* planes, Words* byte_vectors) {
  const Words low_nibbles = as_words(broadcast_byte(15));
  Words both[4] = {planes[0], planes[1], planes[2], planes[3]};
  transpose<4>(both);
  for (std::size_t part = 0; part < 4; ++part) {
    byte_vectors[part] = both[part] & low_nibbles;
    byte_vectors[part + 4] = hn::ShiftRight<4>(both[part]) & low_nibbles;
  }
}

/// Turns up to eight planes into eight byte vectors.
template <std::size_t Planes>
HWY_INLINE void planes_to_bytes(const Words* planes, Words* byte_vectors) {
  for (std::size_t plane = 0; plane < 8; ++plane)
    byte_vectors[plane] = plane < Planes ? planes[plane] : hn::Zero(WordTag());
  transpose<8>(byte_vectors);
}

/// Selects `yes` in the bytes whose top bit is set in `signs`, and `no` in the others.
HWY_INLINE Words select_by_sign(Words signs, Words yes, Words no) {
  const auto by_sign = [](Bytes sign, Bytes negative, Bytes other) HWY_ATTR {
    return as_unsigned(hn::IfNegativeThenElse(as_signed(sign), as_signed(negative), as_signed(other)));
  };
  return as_words(bytewise(by_sign, as_bytes(signs), as_bytes(yes), as_bytes(no)));
}

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
