#include "store/tiles.hpp"

#include <libdeflate.h>

#include <algorithm>
#include <bit>
#include <memory>
#include <stdexcept>

namespace mg {
namespace {

template <class T>
using BitsOf = std::conditional_t<sizeof(T) == 4, std::uint32_t, std::uint64_t>;

/// HDF5's shuffle: all the lowest bytes, then all the next, with `plane` bytes to each.
template <class T>
void shuffle(const T* __restrict values, std::int64_t count, std::uint8_t* __restrict planes,
             std::int64_t plane) {
  for (std::int64_t i = 0; i < count; ++i) {
    const auto bits = std::bit_cast<BitsOf<T>>(values[i]);
    for (int byte = 0; byte < int{sizeof(T)}; ++byte)
      planes[byte * plane + i] = static_cast<std::uint8_t>(bits >> 8 * byte);
  }
}

template <class T>
void unshuffle(const std::uint8_t* __restrict planes, std::int64_t plane, T* __restrict values,
               std::int64_t count) {
  for (std::int64_t i = 0; i < count; ++i) {
    BitsOf<T> bits = 0;
    for (int byte = 0; byte < int{sizeof(T)}; ++byte) bits |= BitsOf<T>{planes[byte * plane + i]} << 8 * byte;
    values[i] = std::bit_cast<T>(bits);
  }
}

/// Calls visit(place in the band, place in the tile, count) for each stretch of a tile that is not padding.
template <class Visit>
void for_each_stretch(const RecordedArray& array, std::int64_t band, std::int64_t tile, Visit visit) {
  const std::int64_t rows = std::min(array.rows.tile, array.rows.size - band * array.rows.tile);
  if (array.columns.tiles() == 1) return visit(0, 0, rows * array.columns.size);
  const std::int64_t left = tile * array.columns.tile;
  for (std::int64_t row = 0; row < rows; ++row) {
    visit(row * array.columns.size + left, row * array.columns.tile,
          std::min(array.columns.tile, array.columns.size - left));
  }
}

std::string deflate(std::span<const std::uint8_t> bytes) {
  thread_local const std::unique_ptr<libdeflate_compressor, void (*)(libdeflate_compressor*)> compressor(
      libdeflate_alloc_compressor(1), libdeflate_free_compressor);
  if (!compressor) throw std::bad_alloc();
  thread_local std::string room;
  room.resize(std::max(room.size(), libdeflate_zlib_compress_bound(compressor.get(), bytes.size())));
  return room.substr(
      0, libdeflate_zlib_compress(compressor.get(), bytes.data(), bytes.size(), room.data(), room.size()));
}

void inflate(const std::string& packed, std::span<std::uint8_t> bytes) {
  thread_local const std::unique_ptr<libdeflate_decompressor, void (*)(libdeflate_decompressor*)>
      decompressor(libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
  if (!decompressor) throw std::bad_alloc();
  if (libdeflate_zlib_decompress(decompressor.get(), packed.data(), packed.size(), bytes.data(), bytes.size(),
                                 nullptr) != LIBDEFLATE_SUCCESS) {
    throw std::runtime_error("a compressed chunk is damaged");
  }
}

}  // namespace

template <class T>
Tiles pack_tiles(const RecordedArray& array, std::span<const T> values) {
  const std::int64_t plane = array.rows.tile * array.columns.tile;
  std::vector<std::uint8_t> planes;
  Tiles tiles;
  for (std::int64_t band = 0; band < array.rows.tiles(); ++band) {
    const T* rows = &values[band * array.rows.tile * array.columns.size];
    for (std::int64_t tile = 0; tile < array.columns.tiles(); ++tile) {
      planes.assign(plane * sizeof(T), 0);
      for_each_stretch(array, band, tile, [&](std::int64_t from, std::int64_t to, std::int64_t count) {
        shuffle(rows + from, count, &planes[to], plane);
      });
      tiles.push_back(deflate(planes));
    }
  }
  return tiles;
}

template <class T>
void unpack_band(const RecordedArray& array, const Tiles& tiles, std::int64_t band, std::vector<T>& values) {
  const std::int64_t plane = array.rows.tile * array.columns.tile;
  thread_local std::vector<std::uint8_t> planes;
  planes.resize(std::max(planes.size(), plane * sizeof(T)));
  values.resize(std::min(array.rows.tile, array.rows.size - band * array.rows.tile) * array.columns.size);
  for (std::int64_t tile = 0; tile < array.columns.tiles(); ++tile) {
    inflate(tiles.at(band * array.columns.tiles() + tile), {planes.data(), plane * sizeof(T)});
    for_each_stretch(array, band, tile, [&](std::int64_t to, std::int64_t from, std::int64_t count) {
      unshuffle(&planes[from], plane, &values[to], count);
    });
  }
}

template Tiles pack_tiles(const RecordedArray&, std::span<const std::int32_t>);
template Tiles pack_tiles(const RecordedArray&, std::span<const double>);
template void unpack_band(const RecordedArray&, const Tiles&, std::int64_t, std::vector<std::int32_t>&);
template void unpack_band(const RecordedArray&, const Tiles&, std::int64_t, std::vector<double>&);

}  // namespace mg
