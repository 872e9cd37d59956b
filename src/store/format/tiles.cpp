#include "store/format/tiles.hpp"

#include <algorithm>
#include <bit>

#include "store/codec/chunk_stream.hpp"

namespace mg {
namespace {

template <class T>
using BitsOf = std::conditional_t<sizeof(T) == 4, std::uint32_t, std::uint64_t>;

/// HDF5's shuffle: all the lowest bytes, then all the next, with `plane` bytes to each.
template <int Planes, class T>
void shuffle(const T* __restrict values, std::int64_t count, std::uint8_t* __restrict planes,
             std::int64_t plane) {
  for (std::int64_t i = 0; i < count; ++i) {
    const auto bits = std::bit_cast<BitsOf<T>>(values[i]);
    for (int byte = 0; byte < Planes; ++byte)
      planes[byte * plane + i] = static_cast<std::uint8_t>(bits >> 8 * byte);
  }
}

template <int Planes, class T>
void unshuffle(const std::uint8_t* __restrict planes, std::int64_t plane, T* __restrict values,
               std::int64_t count) {
  for (std::int64_t i = 0; i < count; ++i) {
    BitsOf<T> bits = 0;
    for (int byte = 0; byte < Planes; ++byte) bits |= BitsOf<T>{planes[byte * plane + i]} << 8 * byte;
    values[i] = std::bit_cast<T>(bits);
  }
}

/// Calls visit(index in the row of tiles, index in the tile, count) for each span of a tile but its padding.
template <class Visit>
void for_each_span(const Tiling& array, std::int64_t tile_row, std::int64_t tile, Visit visit) {
  const std::int64_t rows = std::min(array.rows.tile, array.rows.size - tile_row * array.rows.tile);
  if (array.columns.tiles() == 1) return visit(0, 0, rows * array.columns.size);
  const std::int64_t left = tile * array.columns.tile;
  for (std::int64_t row = 0; row < rows; ++row) {
    visit(row * array.columns.size + left, row * array.columns.tile,
          std::min(array.columns.tile, array.columns.size - left));
  }
}

/// Calls use(planes) with a constant, so that the compiler can vectorise its loops.
template <class T, class Use>
void with_planes(std::size_t planes, Use use) {
  if (planes == 1) return use(std::integral_constant<int, 1>());
  if (planes == 2) return use(std::integral_constant<int, 2>());
  use(std::integral_constant<int, sizeof(T)>());
}

template <class T>
ChunkShape chunk_shape(const Tiling& array) {
  return {sizeof(T), static_cast<std::size_t>(array.rows.tile * array.columns.tile),
          static_cast<std::size_t>(array.columns.tile)};
}

/// A buffer that each thread reuses. It is not cleared.
std::span<std::uint8_t> plane_buffer(std::size_t bytes) {
  thread_local std::vector<std::uint8_t> buffer;
  buffer.resize(std::max(buffer.size(), bytes));
  return {buffer.data(), bytes};
}

}  // namespace

template <class T>
Tiles pack_tiles(const Tiling& array, std::span<const T> values) {
  const ChunkShape shape = chunk_shape<T>(array);
  Tiles tiles;
  for (std::int64_t tile_row = 0; tile_row < array.rows.tiles(); ++tile_row) {
    const T* rows = &values[tile_row * array.rows.tile * array.columns.size];
    for (std::int64_t tile = 0; tile < array.columns.tiles(); ++tile) {
      BitsOf<T> bits = 0;
      std::size_t filled = 0;
      for_each_span(array, tile_row, tile, [&](std::int64_t from, std::int64_t /*to*/, std::int64_t count) {
        for (const T value : std::span(rows + from, count)) bits |= std::bit_cast<BitsOf<T>>(value);
        filled += count;
      });
      with_planes<T>(shape.planes_for(bits), [&](auto planes) {
        const std::span<std::uint8_t> buffer = plane_buffer(planes * shape.plane_bytes);
        if (filled < shape.plane_bytes) std::ranges::fill(buffer, 0);
        for_each_span(array, tile_row, tile, [&](std::int64_t from, std::int64_t to, std::int64_t count) {
          shuffle<decltype(planes)::value>(rows + from, count, &buffer[to], shape.plane_bytes);
        });
        tiles.push_back(deflate_chunk(shape, buffer));
      });
    }
  }
  return tiles;
}

template <class T>
void unpack_tile_row(const Tiling& array, const Tiles& tiles, std::int64_t tile_row, std::vector<T>& values) {
  const ChunkShape shape = chunk_shape<T>(array);
  const std::span<std::uint8_t> buffer = plane_buffer(shape.planes * shape.plane_bytes);
  values.resize(std::min(array.rows.tile, array.rows.size - tile_row * array.rows.tile) * array.columns.size);
  for (std::int64_t tile = 0; tile < array.columns.tiles(); ++tile) {
    with_planes<T>(
        inflate_chunk(shape, tiles.at(tile_row * array.columns.tiles() + tile), buffer), [&](auto planes) {
          for_each_span(array, tile_row, tile, [&](std::int64_t to, std::int64_t from, std::int64_t count) {
            unshuffle<decltype(planes)::value>(&buffer[from], shape.plane_bytes, &values[to], count);
          });
        });
  }
}

template Tiles pack_tiles(const Tiling&, std::span<const std::int32_t>);
template Tiles pack_tiles(const Tiling&, std::span<const std::int64_t>);
template Tiles pack_tiles(const Tiling&, std::span<const double>);
template void unpack_tile_row(const Tiling&, const Tiles&, std::int64_t, std::vector<std::int64_t>&);
template void unpack_tile_row(const Tiling&, const Tiles&, std::int64_t, std::vector<std::int32_t>&);
template void unpack_tile_row(const Tiling&, const Tiles&, std::int64_t, std::vector<double>&);

std::size_t bytes_of(const Tiles& tiles) {
  std::size_t total = 0;
  for (const std::string& tile : tiles) total += tile.size() + sizeof(Tiles) + sizeof(std::string);
  return total;
}

Tiles absent_tiles(const RecordedArray& array) {
  const std::int64_t size = array.rows.size * array.columns.size;
  return array.is_real() ? pack_tiles<double>(array, std::vector(size, not_applicable))
                         : pack_tiles<std::int32_t>(array, std::vector<std::int32_t>(size, -1));
}

}  // namespace mg
