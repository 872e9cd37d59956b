// Gathers bits from fixed positions of an array. This is how an answer reaches an agent's neighbours.
//
// A layer gathers one bit into each byte of a column. It loads the source byte that holds the bit, and tests
// it with a mask. A short source is read by shuffles, in tables of 16 bytes, and a long one byte by byte.
#if defined(MG_VECTOR_BIT_GATHER_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_VECTOR_BIT_GATHER_INL
#undef MG_VECTOR_BIT_GATHER_INL
#else
#define MG_VECTOR_BIT_GATHER_INL
#endif

#include <algorithm>
#include <optional>
#include <vector>

#include "engines/vector/common/layout.hpp"
#include "engines/vector/simd/aligned_array.hpp"
#include "engines/vector/simd/bytes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

struct BitLayer {
  ByteColumn bytes;  // with one table, the indices of the bytes; otherwise, the bytes last fetched
  ByteColumn mask;   // 0 where no bit is wanted
};

/// `Layer` derives from BitLayer, and may add the caller's own data.
template <class Layer = BitLayer>
class BitLayers {
 public:
  /// `source_of(layer, byte)` returns the index of a source bit, or nothing for a bit that is always clear.
  /// It is called layer by layer.
  template <class SourceOf>
  BitLayers(std::size_t source_words, std::size_t count, SourceOf source_of)
      : tables_(vectors_for(source_words, 2)), count_(count), layers_(count) {
    for (std::size_t layer = 0; layer < count; ++layer) {
      std::array<std::uint32_t, column_bytes> numbers{};
      std::size_t used = 0;
      for (std::size_t byte = 0; byte < column_bytes; ++byte) {
        const std::optional<std::size_t> source = source_of(layer, byte);
        if (!source) continue;
        numbers[byte] = static_cast<std::uint32_t>(*source / 8);
        byte_of(layers_[layer].mask, byte) = static_cast<std::uint8_t>(1 << *source % 8);
        if (shuffles())
          byte_of(tables_ == 1 ? layers_[layer].bytes : shuffle_indices_[layer], byte) = numbers[byte];
        used = byte + 1;
      }
      if (shuffles()) continue;
      used_bytes_.push_back(static_cast<std::uint8_t>(used));
      load_indices_.insert(load_indices_.end(), numbers.begin(), numbers.begin() + used);
    }
  }

  Layer& operator[](std::size_t layer) const { return layers_[layer]; }

  /// Returns use(clear_in), where clear_in(a Layer) is 255 in each byte whose bit is clear, and else 0. The
  /// source must be readable up to a multiple of 16 bytes.
  template <class Use>
  HWY_INLINE auto fetch(const void* source, Use use) const {
    const auto* bytes = static_cast<const std::uint8_t*>(source);
    if (tables_ == 1) {
      return use([table = load_table(bytes)](const Layer& layer) HWY_ATTR {
        return equal_bytes(look_up_bytes(table, layer.bytes) & layer.mask, broadcast_byte(0));
      });
    }
    shuffles() ? fetch_by_shuffles(bytes) : fetch_one_by_one(bytes);
    return use([](const Layer& layer)
                   HWY_ATTR { return equal_bytes(layer.bytes & layer.mask, broadcast_byte(0)); });
  }

 private:
  /// Whether to read by shuffles. Each table costs about as much as loading two bytes, and an index must fit
  /// in a byte.
  bool shuffles() const { return tables_ <= std::clamp<std::size_t>(byte_lanes / 2, 1, 16); }

  HWY_NOINLINE void fetch_by_shuffles(const std::uint8_t* source) const {
    const std::uint8_t* const source_end = source + 16 * tables_;
    const ByteColumn* shuffle_indices = shuffle_indices_.data();
    for (Layer *layer = layers_.data(), *const end = layer + count_; layer != end; ++layer) {
      ByteColumn numbers = *shuffle_indices++, fetched = broadcast_byte(0);
      const ByteColumn entries = numbers & broadcast_byte(15);
      for (const std::uint8_t* table = source; table != source_end; table += 16) {
        fetched =
            hn::OrAnd(fetched, equal_bytes(numbers, entries), look_up_bytes(load_table(table), entries));
        numbers = subtract_bytes(numbers, broadcast_byte(16));
      }
      layer->bytes = fetched;
    }
  }

  HWY_NOINLINE void fetch_one_by_one(const std::uint8_t* HWY_RESTRICT source) const {
    Layer* layer = layers_.data();
    const std::uint32_t* numbers = load_indices_.data();
    for (const std::size_t used : used_bytes_) {
      auto* HWY_RESTRICT fetched = reinterpret_cast<std::uint8_t*>(&layer++->bytes);
      HWY_UNROLL(8)
      for (std::size_t byte = 0; byte < used; ++byte) fetched[byte] = source[numbers[byte]];
      numbers += used;
    }
  }

  std::size_t tables_, count_;
  AlignedArray<Layer> layers_;
  // The indices of the source bytes: for shuffles through several tables, or for loads up to each layer's
  // last used byte.
  AlignedArray<ByteColumn> shuffle_indices_{tables_ > 1 && shuffles() ? count_ : 0};
  std::vector<std::uint32_t> load_indices_;
  std::vector<std::uint8_t> used_bytes_;
};

/// Copies bits into columns, with a layer for each bit of a byte up to the highest that is used.
class BitGather {
 public:
  /// `source_of(bit)` is as for BitLayers, for a bit of all the columns.
  template <class SourceOf>
  BitGather(std::size_t source_words, std::size_t columns, SourceOf source_of) {
    std::vector<std::size_t> first_bits;  // by layer, the highest first
    for (std::size_t column = 0, first = 0; column < columns; ++column, first += 8 * column_bytes) {
      std::size_t depth = 0;
      for (std::size_t bit = 0; bit < 8 * column_bytes && depth < 8; ++bit) {
        if (bit % 8 >= depth && source_of(first + bit)) depth = bit % 8 + 1;
      }
      depths_.push_back(static_cast<std::uint8_t>(depth));
      while (depth-- > 0) first_bits.push_back(first + depth);
    }
    layers_ = std::make_unique<BitLayers<>>(
        source_words, first_bits.size(),
        [&](std::size_t layer, std::size_t byte) { return source_of(first_bits[layer] + 8 * byte); });
  }

  HWY_INLINE void copy(const void* source, Words* columns) const {
    layers_->fetch(source, [&](auto clear_in) HWY_ATTR {
      const BitLayer* layer = &(*layers_)[0];
      for (const std::size_t depth : depths_) {
        ByteColumn bits = broadcast_byte(0);
        for (const BitLayer* const end = layer + depth; layer != end; ++layer)
          bits = (bits + bits) | hn::AndNot(clear_in(*layer), broadcast_byte(1));
        *columns++ = as_words(bits);
      }
    });
  }

 private:
  std::unique_ptr<BitLayers<>> layers_;
  std::vector<std::uint8_t> depths_;  // by column
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
