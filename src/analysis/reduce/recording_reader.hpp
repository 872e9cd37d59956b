// Decompresses the arrays of recorded runs.
#pragma once

#include <algorithm>

#include "store/format/run_block.hpp"

namespace mg {

/// Reads the arrays of a cell's recordings by name, a band of rows at a time.
class RecordingReader {
 public:
  RecordingReader(const Model& model, const Schedule& schedule) : arrays_(recorded_arrays(model, schedule)) {}

  std::int64_t bands(std::string_view name) const { return arrays_[index_of(name)].rows.tiles(); }

  /// Leaves `values` empty if the cell has no such array, or if the run predates it.
  template <class T>
  void read_band(const PackedRecording& run, std::string_view name, std::int64_t band,
                 std::vector<T>& values) const {
    const std::size_t index = index_of(name);
    if (index == arrays_.size() || (arrays_[index].may_be_absent && tiles_of(run, index).empty()))
      return values.clear();
    unpack_tile_row(arrays_[index], tiles_of(run, index), band, values);
  }

  /// Reads at most `count` values from the start of the array.
  template <class T>
  std::vector<T> read_first(const PackedRecording& run, std::string_view name, std::int64_t count) const {
    std::vector<T> values, band_values;
    for (std::int64_t band = 0;
         index_of(name) < arrays_.size() && band < bands(name) && std::ssize(values) < count; ++band) {
      read_band(run, name, band, band_values);
      values.insert(values.end(), band_values.begin(), band_values.end());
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

/// Reads one array of one run, and caches the last band. Most recordings have only one band.
class BandCache {
 public:
  BandCache(const RecordingReader& reader, const PackedRecording& run, std::string_view name)
      : reader_(reader), run_(run), name_(name) {}

  std::int64_t count() const { return reader_.bands(name_); }
  /// The values are valid until the next call.
  std::span<const std::int32_t> operator[](std::int64_t band) {
    if (band != cached_band_) reader_.read_band(run_, name_, band, values_);
    cached_band_ = band;
    return values_;
  }

 private:
  const RecordingReader& reader_;
  const PackedRecording& run_;
  std::string_view name_;
  std::int64_t cached_band_ = -1;
  std::vector<std::int32_t> values_;
};

}  // namespace mg
