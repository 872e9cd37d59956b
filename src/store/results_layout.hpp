// Shapes of the datasets of results.h5, for its reader and its writer.
#pragma once

#include "store/hdf5.hpp"
#include "store/schema.hpp"

namespace mg {

inline h5::Shape shape_of(const RunColumn& column, std::int64_t runs) {
  return column.width == 1 ? h5::Shape{runs} : h5::Shape{runs, column.width};
}

inline h5::Type type_of(const RecordedArray& array) {
  return array.is_real() ? h5::Type::real : h5::Type::int32;
}

inline h5::Shape along_axes(const RecordedArray& array, std::int64_t run, std::int64_t row,
                            std::int64_t column) {
  return array.columns.name.empty() ? h5::Shape{run, row} : h5::Shape{run, row, column};
}

inline h5::Shape shape_of(const RecordedArray& array, std::int64_t runs) {
  return along_axes(array, runs, array.rows.size, array.columns.size);
}

inline h5::Shape chunk_of(const RecordedArray& array) {
  return along_axes(array, 1, array.rows.tile, array.columns.tile);
}

inline h5::Shape corner_of(const RecordedArray& array, std::int64_t run, std::int64_t tile) {
  const std::int64_t across = array.columns.tiles();
  return along_axes(array, run, tile / across * array.rows.tile, tile % across * array.columns.tile);
}

}  // namespace mg
