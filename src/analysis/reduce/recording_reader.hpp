// Decompresses the arrays of recorded runs.
#pragma once

#include <algorithm>

#include "store/format/run_block.hpp"

namespace mg {

/// Reads the arrays of a cell's recordings by name, one row of tiles at a time.
class RecordingReader {
 public:
  RecordingReader(const Model& model, const Schedule& schedule) : arrays_(recorded_arrays(model, schedule)) {}

  std::int64_t tile_rows(std::string_view name) const { return arrays_[index_of(name)].rows.tiles(); }

  /// Leaves `values` empty if the cell has no such array, or if the run predates it.
  template <class T>
  void read_tile_row(const PackedRecording& run, std::string_view name, std::int64_t tile_row,
                     std::vector<T>& values) const {
    const std::size_t index = index_of(name);
    if (index == arrays_.size() || (arrays_[index].may_be_absent && tiles_of(run, index).empty()))
      return values.clear();
    unpack_tile_row(arrays_[index], tiles_of(run, index), tile_row, values);
  }

  /// Reads at most `count` values from the start of the array.
  template <class T>
  std::vector<T> read_first(const PackedRecording& run, std::string_view name, std::int64_t count) const {
    std::vector<T> values, row_values;
    for (std::int64_t tile_row = 0;
         index_of(name) < arrays_.size() && tile_row < tile_rows(name) && std::ssize(values) < count;
         ++tile_row) {
      read_tile_row(run, name, tile_row, row_values);
      values.insert(values.end(), row_values.begin(), row_values.end());
    }
    values.resize(std::min(count, std::ssize(values)));
    return values;
  }

 private:
  std::size_t index_of(std::string_view name) const {
    return std::ranges::find(arrays_, name, &RecordedArray::name) - arrays_.begin();
  }

  std::vector<RecordedArray> arrays_;
};

/// Reads one array of one run, and caches the last row of tiles. Most recordings have only one row of tiles.
class TileRowCache {
 public:
  TileRowCache(const RecordingReader& reader, const PackedRecording& run, std::string_view name)
      : reader_(reader), run_(run), name_(name) {}

  std::int64_t count() const { return reader_.tile_rows(name_); }
  /// The values are valid until the next call.
  std::span<const std::int32_t> operator[](std::int64_t tile_row) {
    if (tile_row != cached_tile_row_) reader_.read_tile_row(run_, name_, tile_row, values_);
    cached_tile_row_ = tile_row;
    return values_;
  }

 private:
  const RecordingReader& reader_;
  const PackedRecording& run_;
  std::string_view name_;
  std::int64_t cached_tile_row_ = -1;
  std::vector<std::int32_t> values_;
};

}  // namespace mg
