#include "analysis/popularity.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace mg {
namespace {

/// Occupancies of so few bits are their own levels, and one word tells which of them occur.
constexpr int few_bits = 6, few_levels = 1 << few_bits;

}  // namespace

Popularity::Popularity(int agents, std::int64_t all_pairs, std::int64_t most_given)
    : all_pairs_(static_cast<std::int32_t>(all_pairs)),
      level_of_(agents + 1),
      kinds_(3 * most_given + 1),
      links_(most_given + 1) {
  make_room(few_levels, few_bits);
}

void Popularity::make_room(std::size_t levels, int bits) {
  by_kind_.resize(std::max(by_kind_.size(), levels << bits));
  for (std::vector<std::int32_t>* by_level : {&members_, &class_of_})
    by_level->resize(std::max(by_level->size(), levels));
  classes_.resize(members_.size());
}

// The pairs are many, and their kinds few. So it first counts the pairs by kind, and all else takes only
// those.
void Popularity::update(std::span<const std::int32_t> one, std::span<const std::int32_t> other) {
  std::int32_t all_bits = 0;
  for (std::size_t pair = 0; pair < one.size(); ++pair) all_bits |= one[pair] | other[pair];
  std::size_t classes = 0;
  std::int32_t first = 0;
  const auto add_class = [&](std::int32_t level, std::int32_t occupancy) {
    const std::int32_t size = std::exchange(members_[level], 0);
    class_of_[level] = static_cast<std::int32_t>(classes);
    classes_[classes++] = {occupancy, std::exchange(first, first + size), size};
  };
  if (all_bits < few_levels) {
    for (std::uint64_t left = count_links(one, other, few_bits); left != 0; left &= left - 1) {
      const int level = few_levels - 1 - std::countr_zero(left);
      add_class(level, level);
    }
  } else {
    number_levels(one, other);
    const int bits = 64 - std::countl_zero(occupancies_.size());
    make_room(occupancies_.size(), bits);
    count_links(std::span(levels_).first(one.size()), std::span(levels_).last(one.size()), bits);
    for (auto level = static_cast<std::int32_t>(occupancies_.size()); level-- > 0;) {
      if (members_[level] > 0) add_class(level, occupancies_[level]);
    }
  }
  class_count_ = classes;
  for (Link& link : std::span(links_).first(link_count_))
    link = {class_of_[link.upper], class_of_[link.lower], link.pairs};
}

void Popularity::number_levels(std::span<const std::int32_t> one, std::span<const std::int32_t> other) {
  levels_.assign(one.begin(), one.end());
  levels_.insert(levels_.end(), other.begin(), other.end());
  occupancies_.assign(1, 0);
  level_of_[0] = 1;
  for (const std::int32_t occupancy : levels_) {
    if (level_of_[occupancy] != 0) continue;
    level_of_[occupancy] = 1;
    occupancies_.push_back(occupancy);
  }
  std::ranges::sort(occupancies_);
  for (std::int32_t level = 0; level < std::ssize(occupancies_); ++level)
    level_of_[occupancies_[level]] = level;
  for (std::int32_t& occupancy : levels_) occupancy = level_of_[occupancy];
  for (const std::int32_t occupancy : occupancies_) level_of_[occupancy] = 0;
}

// The links come in the order of their first pairs, after that of the unplayed ones. Sums over them are
// rounded in that order, so it is part of the results.
std::uint64_t Popularity::count_links(std::span<const std::int32_t> one, std::span<const std::int32_t> other,
                                      int bits) {
  const std::size_t pairs = one.size();
  std::int32_t* const by_kind = by_kind_.data();
  std::int32_t *__restrict const kinds = kinds_.data(), *const earlier = kinds + pairs,
                                 *const distinct = earlier + pairs;
  for (std::size_t pair = 0; pair < pairs; ++pair) {
    const std::int32_t higher = std::max(one[pair], other[pair]);
    kinds[pair] = higher << bits | (one[pair] ^ other[pair] ^ higher);
  }
  // Two loops, since in one each count would have to wait for the place of the last listing.
  by_kind[0] = 1;  // as if it had been seen
  for (std::size_t pair = 0; pair < pairs; ++pair) earlier[pair] = by_kind[kinds[pair]]++;
  by_kind[0] += all_pairs_ - static_cast<std::int32_t>(pairs) - 1;
  distinct[0] = 0;
  std::size_t count = by_kind[0] > 0;
  for (std::size_t pair = 0; pair < pairs; ++pair) {
    distinct[count] = kinds[pair];
    count += earlier[pair] == 0;
  }
  std::uint64_t levels = 0;
  for (std::size_t link = 0; link < count; ++link) {
    const std::int32_t kind = distinct[link], counted = std::exchange(by_kind[kind], 0);
    const std::int32_t upper = kind >> bits, lower = kind - (upper << bits);
    links_[link] = {upper, lower, counted};
    for (const std::int32_t level : {upper, lower}) {
      members_[level] += counted;
      levels |= std::uint64_t{1} << (~level & (few_levels - 1));
    }
  }
  link_count_ = count;
  return levels;
}

}  // namespace mg
