#pragma once

#include <algorithm>

#include "store/format/run_block.hpp"

namespace mg {

/// Reads the arrays of a cell's recordings by name, a band of rows at a time.
class Unpacker {
 public:
  Unpacker(const Model& model, const Schedule& schedule) : arrays_(recorded_arrays(model, schedule)) {}

  std::int64_t bands(std::string_view name) const { return arrays_[index_of(name)].rows.tiles(); }

  /// Leaves `values` empty if the cell has no such array, or the run is older than it.
  template <class T>
  void read_band(const PackedRecording& run, std::string_view name, std::int64_t band,
                 std::vector<T>& values) const {
    const std::size_t index = index_of(name);
    if (index == arrays_.size() || (arrays_[index].may_be_absent && tiles_of(run, index).empty()))
      return values.clear();
    unpack_tile_row(arrays_[index], tiles_of(run, index), band, values);
  }

  /// At most `count` values, from the start.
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

/// One array of one run, band by band. It keeps the band last read, which for most recordings is all there
/// is.
class Bands {
 public:
  Bands(const Unpacker& unpacker, const PackedRecording& run, std::string_view name)
      : unpacker_(unpacker), run_(run), name_(name) {}

  std::int64_t count() const { return unpacker_.bands(name_); }
  /// Good until the next call.
  std::span<const std::int32_t> operator[](std::int64_t band) {
    if (band != kept_) unpacker_.read_band(run_, name_, band, values_);
    kept_ = band;
    return values_;
  }

 private:
  const Unpacker& unpacker_;
  const PackedRecording& run_;
  std::string_view name_;
  std::int64_t kept_ = -1;
  std::vector<std::int32_t> values_;
};

}  // namespace mg
