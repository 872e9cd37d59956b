// Writes one step's occupancy n_K in the sparse form of docs/reference/file-format.md.
#if defined(MG_MEASURE_SPARSE_ROW_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_MEASURE_SPARSE_ROW_INL
#undef MG_MEASURE_SPARSE_ROW_INL
#else
#define MG_MEASURE_SPARSE_ROW_INL
#endif

#include <hwy/highway.h>

#include <algorithm>
#include <bit>
#include <span>
#include <vector>

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

/// A rank's column is the number of occupied ranks before it, which a bitmap of them gives without sorting.
class SparseRow {
 public:
  /// `played` holds each player's K - 1, which is below `all_ranks`. Both output rows must be zero on entry.
  void fill(std::span<const std::uint32_t> played, std::size_t all_ranks, std::int32_t* occupancy,
            std::int32_t* ranks) {
    const std::size_t words = all_ranks / 64;
    occupied_.assign(words, 0);
    before_.resize(words);
    columns_.resize(played.size());
    std::uint64_t* const occupied = occupied_.data();
    std::uint32_t *const before = before_.data(), *const columns = columns_.data();
    for (const std::uint32_t rank : played) occupied[rank / 64] |= std::uint64_t{1} << rank % 64;
    for (std::size_t word = 0, count = 0; word < words; count += std::popcount(occupied[word++]))
      before[word] = count;
    // Two loops are faster than one, in which each load would wait for the address of the previous store.
    for (std::size_t player = 0; player < played.size(); ++player) {
      const std::uint32_t rank = played[player];
      columns[player] = before[rank / 64] + std::popcount(occupied[rank / 64] << (63 - rank % 64)) - 1;
    }
    for (std::size_t player = 0; player < played.size(); ++player) {
      const std::uint32_t column = columns[player];
      ranks[column] = static_cast<std::int32_t>(played[player] + 1);
      ++occupancy[column];
    }
  }

 private:
  std::vector<std::uint64_t> occupied_;  // a bit for each K with n_K > 0
  std::vector<std::uint32_t> before_;    // for each word of occupied_, the set bits before it
  std::vector<std::uint32_t> columns_;   // by player
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
