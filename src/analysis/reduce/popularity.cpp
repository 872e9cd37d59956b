#include "analysis/reduce/popularity.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace mg {
namespace {

/// Occupancies of this many bits serve as their own levels, and one 64-bit mask tells which of them occur.
constexpr int small_bits = 6, small_levels = 1 << small_bits;

/// A code has the higher level in its upper bits, so no pair has one of the codes 1 … spare_codes.
constexpr int spare_codes = 8;

/// In a large space most pairs have the same code, and increments of one counter would wait for each other.
/// So all but the first of those pairs rotate through the spare codes.
void spread_over_spare_codes(std::span<std::int32_t> codes, std::int32_t common) {
  const auto first = static_cast<int>(std::ranges::find(codes, common) - codes.begin());
  for (int pair = first + 1, end = static_cast<int>(codes.size()); pair < end; ++pair)
    codes[pair] = codes[pair] == common ? 1 + (pair & (spare_codes - 1)) : codes[pair];
}

}  // namespace

PopularityRanking::PopularityRanking(int agents, std::int64_t all_pairs)
    : all_pairs_(static_cast<std::int32_t>(all_pairs)), level_of_(agents + 1) {
  reserve(small_levels, small_bits);
}

void PopularityRanking::reserve(std::size_t levels, int bits) {
  code_counts_.resize(std::max(code_counts_.size(), levels << bits));
  for (std::vector<std::int32_t>* by_level : {&level_sizes_, &class_of_})
    by_level->resize(std::max(by_level->size(), levels));
  classes_.resize(level_sizes_.size());
}

// There are many pairs but few codes, so the pairs are counted by code first, and the rest works on the
// counts.
void PopularityRanking::update(std::span<const std::int32_t> members,
                               std::span<const std::int32_t> partners) {
  std::int32_t all_bits = 0;
  for (std::size_t pair = 0; pair < members.size(); ++pair) all_bits |= members[pair] | partners[pair];
  std::size_t classes = 0;
  std::int32_t first = 0;
  const auto add_class = [&](std::int32_t level, std::int32_t occupancy) {
    const std::int32_t size = std::exchange(level_sizes_[level], 0);
    class_of_[level] = static_cast<std::int32_t>(classes);
    classes_[classes++] = {occupancy, std::exchange(first, first + size), size};
  };
  if (all_bits < small_levels) {
    for (std::uint64_t left = count_class_pairs(members, partners, small_bits); left != 0; left &= left - 1) {
      const int level = small_levels - 1 - std::countr_zero(left);
      add_class(level, level);
    }
  } else {
    number_levels(members, partners);
    const int bits = std::max(small_bits, 64 - std::countl_zero(occupancies_.size()));
    reserve(occupancies_.size(), bits);
    count_class_pairs(std::span(levels_).first(members.size()), std::span(levels_).last(members.size()),
                      bits);
    for (auto level = static_cast<std::int32_t>(occupancies_.size()); level-- > 0;) {
      if (level_sizes_[level] > 0) add_class(level, occupancies_[level]);
    }
  }
  class_count_ = classes;
  for (ClassPair& pair : std::span(class_pairs_).first(class_pair_count_))
    pair = {class_of_[pair.upper], class_of_[pair.lower], pair.pairs};
}

void PopularityRanking::number_levels(std::span<const std::int32_t> members,
                                      std::span<const std::int32_t> partners) {
  occupancies_.clear();
  const auto list = [&](std::int32_t occupancy) {
    if (level_of_[occupancy] != 0) return;
    level_of_[occupancy] = 1;
    occupancies_.push_back(occupancy);
  };
  list(0);
  std::ranges::for_each(members, list);
  std::ranges::for_each(partners, list);
  std::ranges::sort(occupancies_);
  for (std::int32_t level = 0; level < std::ssize(occupancies_); ++level)
    level_of_[occupancies_[level]] = level;
  levels_.resize(2 * members.size());
  for (std::size_t pair = 0; pair < members.size(); ++pair) {
    levels_[pair] = level_of_[members[pair]];
    levels_[members.size() + pair] = level_of_[partners[pair]];
  }
  for (const std::int32_t occupancy : occupancies_) level_of_[occupancy] = 0;
}

// The class pairs are listed in order of first occurrence, after that of the unplayed strategies. Sums over
// them are rounded in that order, so changing it would change the results.
std::uint64_t PopularityRanking::count_class_pairs(std::span<const std::int32_t> members,
                                                   std::span<const std::int32_t> partners, int bits) {
  const std::size_t pairs = members.size();
  std::int32_t* const code_counts = code_counts_.data();
  if (codes_.size() <= 3 * pairs) codes_.resize(3 * pairs + 1);
  std::int32_t* __restrict const codes = codes_.data();
  std::int32_t *const earlier = codes + pairs, *const distinct = earlier + pairs;
  for (std::size_t pair = 0; pair < pairs; ++pair) {
    const std::int32_t higher = std::max(members[pair], partners[pair]);
    codes[pair] = higher << bits | (members[pair] ^ partners[pair] ^ higher);
  }
  const std::int32_t single_agent_code = 1 << bits;
  const bool is_spread = pairs > small_levels;
  if (is_spread) spread_over_spare_codes({codes, pairs}, single_agent_code);
  // In a single loop, each count would have to wait for the position of the previous list entry.
  std::fill_n(code_counts, 1 + spare_codes, 1);  // marks these codes as already listed
  for (std::size_t pair = 0; pair < pairs; ++pair) earlier[pair] = code_counts[codes[pair]]++;
  code_counts[0] += all_pairs_ - static_cast<std::int32_t>(pairs) - 1;
  for (int spare = 1; is_spread && spare <= spare_codes; ++spare)
    code_counts[single_agent_code] += code_counts[spare] - 1;
  distinct[0] = 0;
  std::size_t count = code_counts[0] > 0;
  for (std::size_t pair = 0; pair < pairs; ++pair) {
    distinct[count] = codes[pair];
    count += earlier[pair] == 0;
  }
  if (class_pairs_.size() < count) class_pairs_.resize(count);
  std::uint64_t levels = 0;
  for (std::size_t pair = 0; pair < count; ++pair) {
    const std::int32_t code = distinct[pair], counted = std::exchange(code_counts[code], 0);
    const std::int32_t upper = code >> bits, lower = code - (upper << bits);
    class_pairs_[pair] = {upper, lower, counted};
    for (const std::int32_t level : {upper, lower}) {
      level_sizes_[level] += counted;
      levels |= std::uint64_t{1} << (~level & (small_levels - 1));
    }
  }
  class_pair_count_ = count;
  return levels;
}

}  // namespace mg
