#include "store/format/tiles.hpp"

#include <unistd.h>

#include <filesystem>
#include <functional>
#include <map>

#include "model/random/streams.hpp"
#include "store/results/results_layout.hpp"
#include "unit/support.hpp"

namespace mg::test {
namespace {

using Values = std::vector<std::int32_t>;

/// One for each way to write a plane, and for each number of planes.
std::map<std::string, Values> textures(std::size_t size) {
  const auto noise = [](std::size_t i) { return split_mix(1, i); };
  const std::map<std::string, std::function<std::uint64_t(std::size_t)>> kinds = {
      {"zeros", [](std::size_t) { return 0; }},
      {"runs", [](std::size_t i) { return i / 100 % 256; }},
      {"repeats", [&](std::size_t i) { return noise(i % 101) % 256; }},
      {"counts", [&](std::size_t i) { return std::countr_zero(noise(i)); }},
      {"counts with rare large ones",
       [&](std::size_t i) { return i % 999 < 4 ? noise(i) % 256 : noise(i) % 3; }},
      {"bytes", [&](std::size_t i) { return noise(i) % 256; }},
      {"two planes", [&](std::size_t i) { return noise(i) % 2048; }},
      {"a third plane at the end", [&](std::size_t i) { return i + 1 == size ? 65'536 : 1; }},
      {"signed", noise}};
  std::map<std::string, Values> made;
  for (const auto& [name, value_at] : kinds) {
    for (std::size_t i = 0; i < size; ++i) made[name].push_back(static_cast<std::int32_t>(value_at(i)));
  }
  return made;
}

Values unpacked(const Tiling& array, const Tiles& tiles) {
  Values values, row_values;
  for (std::int64_t tile_row = 0; tile_row < array.rows.tiles(); ++tile_row) {
    unpack_tile_row(array, tiles, tile_row, row_values);
    values.insert(values.end(), row_values.begin(), row_values.end());
  }
  return values;
}

TEST(Tiles, AreReadByHdf5AndReadWhatItWrites) {
  const std::string path = testing::TempDir() + "mg_tiles_" + std::to_string(getpid());
  const h5::Group file = h5::Group::create_file(path);
  std::filesystem::remove(path);
  // Tiny; with small planes; a full tile; padded tiles down, and across.
  for (const auto& shape : std::vector<h5::Shape>{{3, 5}, {300, 8}, {512, 128}, {651, 101}, {1, 70'001}}) {
    const Tiling array = tiling_of({"row", shape[0]}, {"column", shape[1]});
    for (const auto& [name, values] : textures(shape[0] * shape[1])) {
      const std::string both = name + std::to_string(shape[0]);
      SCOPED_TRACE(both);
      const Tiles tiles = pack_tiles<std::int32_t>(array, values);
      EXPECT_TRUE(unpacked(array, tiles) == values);
      {
        const h5::Dataset dataset =
            file.create_dataset(both, h5::Type::int32, shape_of(array, 2), "", chunk_of(array));
        write_tiles(array, dataset, 0, tiles);
        dataset.write(1, values);
      }
      EXPECT_TRUE(file.dataset(both).read<std::int32_t>(0, 1) == values);
      EXPECT_TRUE(unpacked(array, stored_tiles(array, file.dataset(both), 1)) == values);
    }
  }
}

TEST(Tiles, TakeLittleMoreThanTheBestWayToWriteThem) {
  const Tiling array = tiling_of({"row", 512}, {"column", 128});
  const auto made = textures(max_tile_values);
  // A run of 100 is a byte and a match, in 20 bits. The end of a block makes one of eight codes a bit longer.
  const std::map<std::string, double> bits_each = {{"zeros", 0},  {"runs", 0.2}, {"repeats", 0.1},
                                                   {"counts", 2}, {"bytes", 8},  {"two planes", 8 + 3.125}};
  for (const auto& [name, bits] : bits_each) {
    const Tiles tiles = pack_tiles<std::int32_t>(array, made.at(name));
    EXPECT_LT(8.0 * static_cast<double>(tiles.at(0).size()) / max_tile_values, bits + 0.15) << name;
  }
}

TEST(Tiles, AreRefusedIfDamagedAnywhere) {
  const Tiling array = tiling_of({"row", 160}, {"column", 128});
  for (const auto& [name, values] : textures(160 * 128)) {
    const std::string chunk = pack_tiles<std::int32_t>(array, values).at(0);
    for (const std::size_t place : {std::size_t{0}, chunk.size() / 2, chunk.size() - 12, chunk.size() - 1}) {
      std::string changed = chunk;
      changed[place] ^= 0x55;
      EXPECT_THROW(unpacked(array, {changed}), std::runtime_error) << name << ", changed at " << place;
      EXPECT_THROW(unpacked(array, {chunk.substr(0, place)}), std::runtime_error)
          << name << ", cut at " << place;
    }
  }
}

}  // namespace
}  // namespace mg::test
