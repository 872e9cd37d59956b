// Operations on a column whose bytes are separate 8-bit numbers.
#if defined(MG_VECTOR_BYTES_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_BYTES_INL
#undef MG_VECTOR_BYTES_INL
#else
#define MG_VECTOR_BYTES_INL
#endif

#include <bit>

#include "engines/vector/simd/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

using ByteTag = hn::ScalableTag<std::uint8_t>;
using Bytes = hn::Vec<ByteTag>;
inline constexpr std::size_t byte_lanes = hn::MaxLanes(ByteTag()), column_bytes = 8 * word_lanes;

/// An integer with one bit for each byte of a column.
using ByteBits = hwy::UnsignedFromSize<word_lanes>;

// A ByteColumn is the same as Bytes, except on the scalar target, whose vectors hold a single number. There
// it is a 64-bit word, so arithmetic that could carry between bytes must go through bytewise().
//   bytewise(operation, columns…)       applies an operation on Bytes
//   bytes_where(test, column)           returns a bit for each byte that passes the test
//   look_up_bytes(table, indices)       indexes a table of 16 bytes from load_table()
//   look_up_bytes_or_0(table, indices)  takes an index modulo 16, but gives 0 if it is 128 or more
#if HWY_TARGET == HWY_SCALAR
using ByteColumn = Words;
HWY_INLINE ByteColumn as_bytes(Words words) { return words; }
HWY_INLINE Words as_words(ByteColumn column) { return column; }
HWY_INLINE ByteColumn broadcast_byte(std::uint8_t value) {
  return hn::Set(WordTag(), UINT64_MAX / UINT8_MAX * value);
}

HWY_INLINE Bytes one_byte(ByteColumn column, int byte) {
  return hn::Set(ByteTag(), static_cast<std::uint8_t>(hn::GetLane(column) >> 8 * byte));
}

template <class Operation, class... Columns>
HWY_INLINE ByteColumn bytewise(Operation operation, Columns... columns) {
  std::uint64_t result = 0;
  for (int byte = 0; byte < 8; ++byte)
    result |= std::uint64_t{hn::GetLane(operation(one_byte(columns, byte)...))} << 8 * byte;
  return hn::Set(WordTag(), result);
}

template <class Test>
HWY_INLINE ByteBits bytes_where(Test test, ByteColumn column) {
  std::uint64_t bits = 0;
  for (int byte = 0; byte < 8; ++byte) bits |= to_bits<ByteTag>(test(one_byte(column, byte)), byte);
  return bits;
}

HWY_INLINE const std::uint8_t* load_table(const std::uint8_t* bytes) { return bytes; }
HWY_INLINE ByteColumn look_up_bytes(const std::uint8_t* table, ByteColumn indices) {
  return bytewise([table](Bytes index) { return hn::Set(ByteTag(), table[hn::GetLane(index)]); }, indices);
}
HWY_INLINE ByteColumn look_up_bytes_or_0(const std::uint8_t* table, ByteColumn indices) {
  return bytewise(
      [table](Bytes index) {
        return hn::Set(ByteTag(), hn::GetLane(index) < 128 ? table[hn::GetLane(index) % 16] : 0);
      },
      indices);
}
#else
using ByteColumn = Bytes;
HWY_INLINE ByteColumn as_bytes(Words words) { return hn::BitCast(ByteTag(), words); }
HWY_INLINE Words as_words(ByteColumn column) { return hn::BitCast(WordTag(), column); }
HWY_INLINE ByteColumn broadcast_byte(std::uint8_t value) { return hn::Set(ByteTag(), value); }

template <class Operation, class... Columns>
HWY_INLINE ByteColumn bytewise(Operation operation, Columns... columns) {
  return operation(columns...);
}

template <class Test>
HWY_INLINE ByteBits bytes_where(Test test, ByteColumn column) {
  return to_bits<ByteTag>(test(column));
}

HWY_INLINE Bytes load_table(const std::uint8_t* bytes) { return hn::LoadDup128(ByteTag(), bytes); }
HWY_INLINE ByteColumn look_up_bytes(Bytes table, ByteColumn indices) {
  return hn::TableLookupBytes(table, indices);
}
HWY_INLINE ByteColumn look_up_bytes_or_0(Bytes table, ByteColumn indices) {
  // The x86 shuffle ignores bits 4 to 6 of an index by itself.
  return hn::TableLookupBytesOr0(
      table, HWY_ARCH_X86 && HWY_TARGET != HWY_EMU128 ? indices : indices & broadcast_byte(0x8f));
}
#endif

using SignedBytes = hn::Vec<hn::RebindToSigned<ByteTag>>;
HWY_INLINE SignedBytes as_signed(Bytes bytes) { return hn::BitCast(hn::RebindToSigned<ByteTag>(), bytes); }
HWY_INLINE Bytes as_unsigned(SignedBytes bytes) { return hn::BitCast(ByteTag(), bytes); }

/// 255 where the bytes are equal, and 0 elsewhere.
HWY_INLINE ByteColumn equal_bytes(ByteColumn one, ByteColumn other) {
  return bytewise([](Bytes a, Bytes b) HWY_ATTR { return hn::VecFromMask(ByteTag(), a == b); }, one, other);
}

/// Subtracts modulo 256.
HWY_INLINE ByteColumn subtract_bytes(ByteColumn from, ByteColumn taken) {
  return bytewise([](Bytes a, Bytes b) HWY_ATTR { return a - b; }, from, taken);
}

/// By how much each byte is above its limit, or 0.
HWY_INLINE ByteColumn saturated_subtract_bytes(ByteColumn column, ByteColumn limits) {
  return bytewise([](Bytes a, Bytes b) HWY_ATTR { return hn::SaturatedSub(a, b); }, column, limits);
}

HWY_INLINE ByteColumn min_bytes(ByteColumn one, ByteColumn other) {
  return bytewise([](Bytes a, Bytes b) HWY_ATTR { return hn::Min(a, b); }, one, other);
}

HWY_INLINE ByteBits nonzero_bytes(ByteColumn column) {
  return ~bytes_where([](Bytes bytes) HWY_ATTR { return bytes == hn::Zero(ByteTag()); }, column);
}

/// A bit for each byte that is 128 or more.
HWY_INLINE ByteBits high_bytes(ByteColumn column) {
  return bytes_where(
      [](Bytes bytes)
          HWY_ATTR { return hn::RebindMask(ByteTag(), as_signed(bytes) < as_signed(hn::Zero(ByteTag()))); },
      column);
}

HWY_INLINE auto to_bytes(ByteColumn column) {
  return std::bit_cast<std::array<std::uint8_t, column_bytes>>(to_lanes(column));
}

/// Adds byte i of the column to sums[i].
HWY_INLINE void add_bytes(ByteColumn column, std::int64_t* sums) {
  for (const std::uint8_t byte : to_bytes(column)) *sums++ += byte;
}

/// One byte of a column that is in memory.
template <class Column>
std::uint8_t& byte_of(const Column& stored, std::size_t byte) {
  assert(byte < sizeof(Column));
  return reinterpret_cast<std::uint8_t*>(const_cast<Column*>(&stored))[byte];
}

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
