#pragma once

#include <cstdint>
#include <vector>

#include "game/disorder.hpp"
#include "game/vector/aligned_array.hpp"

namespace mg {

/// The answers of all held strategies to one history, as bits: [slot][padded word], set for +1, clear past N.
/// Rows come from a table where that pays, and are otherwise made on demand.
class AnswerRows {
 public:
  AnswerRows(const Model& model, const Schedule& schedule, const Disorder& disorder);

  /// A row made on demand lasts until the next call.
  const std::uint64_t* row(std::uint32_t history) {
    if (!tabled_) [[unlikely]] {
      make_row(history, rows_.data());
      return rows_.data();
    }
    return &rows_[history * length_];
  }

 private:
  void make_row(std::uint32_t history, std::uint64_t* row) const;
  void make_full_space_row(std::uint32_t history, std::uint64_t* row) const;
  std::vector<std::uint64_t> bit_planes() const;
  void span_planes(const std::uint64_t* planes, int count, std::uint64_t* rows) const;

  static constexpr int digit_bits = 4;

  const Model& model_;
  const Disorder& disorder_;
  std::size_t words_, length_;
  bool tabled_;
  AlignedArray<std::uint64_t> rows_;
  std::vector<std::uint64_t> digit_rows_;  // reduced space, on demand: [digit of μ][its value][row]
};

/// The bits of this word that stand for agents numbered below `count`.
inline std::uint64_t agents_below(std::int64_t count, std::size_t word) {
  const std::int64_t inside = count - static_cast<std::int64_t>(word) * word_agents;
  if (inside >= word_agents) return ~std::uint64_t{0};
  return inside <= 0 ? 0 : (std::uint64_t{1} << inside) - 1;
}

}  // namespace mg
