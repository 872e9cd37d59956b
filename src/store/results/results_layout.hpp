// The shapes, chunks and dimension scales of the datasets in results.h5, shared by its reader and its writer.
#pragma once

#include "store/format/tiles.hpp"
#include "store/hdf5/dimension_scales.hpp"

namespace mg {

inline h5::Shape shape_of(const RunColumn& column, std::int64_t runs) {
  return column.width == 1 ? h5::Shape{runs} : h5::Shape{runs, column.width};
}

inline h5::Type type_of(const RecordedArray& array) {
  return array.is_real() ? h5::Type::real : h5::Type::int32;
}

inline h5::Shape along_axes(const Tiling& array, std::int64_t run, std::int64_t row, std::int64_t column) {
  return array.columns.name.empty() ? h5::Shape{run, row} : h5::Shape{run, row, column};
}

inline h5::Shape shape_of(const Tiling& array, std::int64_t runs) {
  return along_axes(array, runs, array.rows.size, array.columns.size);
}

inline h5::Shape chunk_of(const Tiling& array) {
  return along_axes(array, 1, array.rows.tile, array.columns.tile);
}

inline h5::Shape chunk_offset(const Tiling& array, std::int64_t run, std::int64_t tile) {
  const std::int64_t across = array.columns.tiles();
  return along_axes(array, run, tile / across * array.rows.tile, tile % across * array.columns.tile);
}

/// Creates the dimension scale of an axis other than the runs, unless the group already has it.
void add_index_scale(h5::DimensionScales& axes, const std::string& name, std::int64_t size);
/// Attaches the scales to a dataset that holds this matrix for each run. The scale "run" must exist.
void attach_axes(h5::DimensionScales& axes, const h5::Dataset& dataset, const Tiling& array);

h5::Dataset open_with_shape(const h5::Group& group, std::string_view name, const h5::Shape& shape);

/// The compressed chunks that start at this row, or none if one is missing or has skipped a filter.
Tiles stored_tiles(const Tiling& array, const h5::Dataset& dataset, std::int64_t row);
void write_tiles(const Tiling& array, const h5::Dataset& dataset, std::int64_t row, const Tiles& tiles);

}  // namespace mg
