// The answers of all the strategies that a run's agents hold, as one row of bits for each history.
#pragma once

#include <cstdint>
#include <vector>

#include "engines/vector/simd/aligned_array.hpp"
#include "model/disorder.hpp"

namespace mg {

/// A bit is set if the strategy answers +1, and the bits past N are clear. A row is laid out as
/// [column][slot][word of the column], and one more word may be read after its end. Rows are precomputed if
/// that saves time, and are otherwise computed on demand.
class AnswerRows {
 public:
  /// If a column has several words, this many words of padding follow the last row.
  static constexpr std::size_t prefetch_words = 256;

  AnswerRows(const Model& model, const Schedule& schedule, const Disorder& disorder,
             std::size_t column_words = 1);

  /// A row that is computed on demand is valid until the next call.
  const std::uint64_t* row(std::uint32_t history) {
    if (!tabled_) make_row(history, rows_.data());
    return first_row() + history * stride();
  }

  const std::uint64_t* first_row() const { return rows_.data(); }
  /// Words from one row to the next, or 0 if there is no table.
  std::size_t stride() const { return tabled_ ? length_ : 0; }

 private:
  std::size_t offset_of(std::size_t word, std::size_t slot) const {
    const std::size_t within = word & (column_words_ - 1);
    return (word - within) * model_.strategies + slot * column_words_ + within;
  }

  void make_row(std::uint32_t history, std::uint64_t* row) const;
  void make_full_space_row(std::uint32_t history, std::uint64_t* row) const;
  std::vector<std::uint64_t> bit_planes() const;
  void span_planes(const std::uint64_t* planes, int count, std::uint64_t* rows) const;

  static constexpr int digit_bits = 4;

  const Model& model_;
  const Disorder& disorder_;
  std::size_t column_words_, length_;  // column_words_ is a power of two
  bool tabled_;
  AlignedArray<std::uint64_t> rows_;
  std::vector<std::uint64_t> digit_rows_;  // reduced space, on demand: [digit of μ][its value][row]
};

}  // namespace mg
