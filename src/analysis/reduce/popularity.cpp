#include "analysis/reduce/popularity.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace mg {
namespace {

/// Occupancies of so few bits are their own levels, and one word tells which of them occur.
constexpr int few_bits = 6, few_levels = 1 << few_bits;

/// A kind has the higher level in its upper bits, so no pair is of the kinds 1 … spare_kinds.
constexpr int spare_kinds = 8;

/// In a large space most pairs are of one kind, and each count of it would wait for the last. So after the
/// first of them, they take turns at the spare kinds.
void spread_out(std::span<std::int32_t> kinds, std::int32_t common) {
  const auto first = static_cast<int>(std::ranges::find(kinds, common) - kinds.begin());
  for (int pair = first + 1, end = static_cast<int>(kinds.size()); pair < end; ++pair)
    kinds[pair] = kinds[pair] == common ? 1 + (pair & (spare_kinds - 1)) : kinds[pair];
}

}  // namespace

Popularity::Popularity(int agents, std::int64_t all_pairs)
    : all_pairs_(static_cast<std::int32_t>(all_pairs)), level_of_(agents + 1) {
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
    const int bits = std::max(few_bits, 64 - std::countl_zero(occupancies_.size()));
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
  occupancies_.clear();
  const auto list = [&](std::int32_t occupancy) {
    if (level_of_[occupancy] != 0) return;
    level_of_[occupancy] = 1;
    occupancies_.push_back(occupancy);
  };
  list(0);
  std::ranges::for_each(one, list);
  std::ranges::for_each(other, list);
  std::ranges::sort(occupancies_);
  for (std::int32_t level = 0; level < std::ssize(occupancies_); ++level)
    level_of_[occupancies_[level]] = level;
  levels_.resize(2 * one.size());
  for (std::size_t pair = 0; pair < one.size(); ++pair) {
    levels_[pair] = level_of_[one[pair]];
    levels_[one.size() + pair] = level_of_[other[pair]];
  }
  for (const std::int32_t occupancy : occupancies_) level_of_[occupancy] = 0;
}

// The links come in the order of their first pairs, after that of the unplayed ones. Sums over them are
// rounded in that order, so it is part of the results.
std::uint64_t Popularity::count_links(std::span<const std::int32_t> one, std::span<const std::int32_t> other,
                                      int bits) {
  const std::size_t pairs = one.size();
  std::int32_t* const by_kind = by_kind_.data();
  if (kinds_.size() <= 3 * pairs) kinds_.resize(3 * pairs + 1);
  std::int32_t* __restrict const kinds = kinds_.data();
  std::int32_t *const earlier = kinds + pairs, *const distinct = earlier + pairs;
  for (std::size_t pair = 0; pair < pairs; ++pair) {
    const std::int32_t higher = std::max(one[pair], other[pair]);
    kinds[pair] = higher << bits | (one[pair] ^ other[pair] ^ higher);
  }
  const std::int32_t one_player = 1 << bits;
  const bool is_spread = pairs > few_levels;
  if (is_spread) spread_out({kinds, pairs}, one_player);
  // Two loops, since in one each count would have to wait for the place of the last listing.
  std::fill_n(by_kind, 1 + spare_kinds, 1);  // as if they had been seen
  for (std::size_t pair = 0; pair < pairs; ++pair) earlier[pair] = by_kind[kinds[pair]]++;
  by_kind[0] += all_pairs_ - static_cast<std::int32_t>(pairs) - 1;
  for (int spare = 1; is_spread && spare <= spare_kinds; ++spare) by_kind[one_player] += by_kind[spare] - 1;
  distinct[0] = 0;
  std::size_t count = by_kind[0] > 0;
  for (std::size_t pair = 0; pair < pairs; ++pair) {
    distinct[count] = kinds[pair];
    count += earlier[pair] == 0;
  }
  if (links_.size() < count) links_.resize(count);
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
