#include "store/results/results_layout.hpp"

#include <fmt/format.h>

namespace mg {

void add_index_scale(h5::DimensionScales& axes, const std::string& name, std::int64_t size) {
  if (axes.size_of(name) > 0) return;
  const std::string description = name == "step"   ? "steps since the transient"
                                  : name == "rank" ? "K: 1 has the best score"
                                                   : "counts the " + name + "s from 0";
  axes.count(name, h5::Type::int32, name == "rank" ? 1 : 0, size, description);
}

void attach_axes(h5::DimensionScales& axes, const h5::Dataset& dataset, const Tiling& array) {
  std::vector<std::string> names = {"run"};
  for (const Tiling::Axis& axis : {array.rows, array.columns}) {
    if (!axis.name.empty()) add_index_scale(axes, names.emplace_back(axis.name), axis.size);
  }
  axes.attach(dataset, names);
  dataset.label(names);
}

h5::Dataset open_with_shape(const h5::Group& group, std::string_view name, const h5::Shape& shape) {
  h5::Dataset dataset = group.dataset(std::string(name));
  if (dataset.shape() != shape) throw h5::Error(fmt::format("dataset {} has the wrong shape", name));
  return dataset;
}

Tiles stored_tiles(const Tiling& array, const h5::Dataset& dataset, std::int64_t row) {
  Tiles tiles;
  for (std::int64_t tile = 0; tile < array.tiles(); ++tile) {
    if (tiles.emplace_back(dataset.read_chunk(chunk_offset(array, row, tile))).empty()) return {};
  }
  return tiles;
}

void write_tiles(const Tiling& array, const h5::Dataset& dataset, std::int64_t row, const Tiles& tiles) {
  for (std::int64_t tile = 0; tile < std::ssize(tiles); ++tile)
    dataset.write_chunk(chunk_offset(array, row, tile), tiles[tile]);
}

}  // namespace mg
