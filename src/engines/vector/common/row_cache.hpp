// A cache with one row of answers for each history, in an engine's own layout.
#pragma once

#include <cstdint>
#include <vector>

#include "engines/vector/simd/aligned_array.hpp"

namespace mg {

/// A row is computed when its history first occurs.
template <class T>
class RowCache {
 public:
  /// If `tabled` is false, nothing is cached, and a row is valid until the next call.
  RowCache(std::size_t histories, std::size_t length, bool tabled)
      : stride_(tabled ? length : 0),
        is_made_(tabled ? histories : 0),
        rows_(tabled ? histories * length : length) {}

  template <class Make>
  [[gnu::always_inline]] const T* row(std::uint32_t history, Make make) {
    T* row = &rows_[history * stride_];
    if (stride_ > 0 && is_made_[history] != 0) [[likely]]
      return row;
    if (stride_ > 0) is_made_[history] = 1;
    make(row);
    return row;
  }

 private:
  std::size_t stride_;
  std::vector<std::uint8_t> is_made_;
  AlignedArray<T> rows_;
};

}  // namespace mg
