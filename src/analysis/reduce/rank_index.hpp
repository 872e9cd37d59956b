// A sparse index over the K-ranks, so that sums by rank need not have 2P entries.
#pragma once

#include <cstdint>
#include <vector>

namespace mg {

/// Maps the occupied K-ranks to indices into a short array. Indices are assigned in pages of neighbouring
/// ranks, and never change.
class RankIndex {
 public:
  explicit RankIndex(std::int64_t highest_rank) : page_start_(highest_rank / page_size + 1) {}

  /// The size that such an array needs at present.
  std::size_t size() const { return size_; }

  std::uint32_t insert(std::uint64_t rank) {
    std::uint32_t& first = page_start_[rank / page_size];
    if (first == 0) first = (size_ += page_size) - page_size;
    return first + rank % page_size;
  }

  /// Ranks that were never inserted map to the first page, whose entries must stay 0.
  std::uint32_t find(std::uint64_t rank) const { return page_start_[rank / page_size] + rank % page_size; }

  /// False only if no rank from `first` to `last` was inserted.
  bool any_inserted(std::uint64_t first, std::uint64_t last) const {
    for (std::uint64_t index = first / page_size; index <= last / page_size; ++index) {
      if (page_start_[index] != 0) return true;
    }
    return false;
  }

 private:
  static constexpr std::uint32_t page_size = 16;

  std::vector<std::uint32_t> page_start_;  // by page
  std::uint32_t size_ = page_size;
};

}  // namespace mg
