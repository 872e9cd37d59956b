#pragma once

#include <cstdint>
#include <vector>

namespace mg {

/// Gives the occupied K-ranks places in a short array, so that a sum over ranks need not have 2P entries.
/// Ranks get their slots in pages of neighbours, and keep them.
class RankSlots {
 public:
  explicit RankSlots(std::int64_t highest_rank) : first_slot_(highest_rank / page + 1) {}

  /// The entries that such an array needs by now.
  std::size_t size() const { return size_; }

  std::uint32_t claim(std::uint64_t rank) {
    std::uint32_t& first = first_slot_[rank / page];
    if (first == 0) first = (size_ += page) - page;
    return first + rank % page;
  }

  /// Ranks that have no slot share the first page, whose entries are to stay 0.
  std::uint32_t find(std::uint64_t rank) const { return first_slot_[rank / page] + rank % page; }

  /// False only if no rank from `first` to `last` was claimed.
  bool any_claimed(std::uint64_t first, std::uint64_t last) const {
    for (std::uint64_t index = first / page; index <= last / page; ++index) {
      if (first_slot_[index] != 0) return true;
    }
    return false;
  }

 private:
  static constexpr std::uint32_t page = 16;

  std::vector<std::uint32_t> first_slot_;  // by page
  std::uint32_t size_ = page;
};

}  // namespace mg
