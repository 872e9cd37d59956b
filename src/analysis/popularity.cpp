#include "analysis/popularity.hpp"

#include <algorithm>
#include <bit>
#include <functional>
#include <utility>

namespace mg {

void Popularity::update(std::span<const PairOccupancy> pairs) {
  const std::int32_t unplayed_pairs = all_pairs_ - static_cast<std::int32_t>(pairs.size());
  seen_.resize(std::max(seen_.size(), 2 * pairs.size() + 2));
  // Counts, and lists each key on its first sight. A branch here would be mispredicted all the time.
  std::int32_t* seen = seen_.data();
  const auto count = [&seen](std::int32_t* counts, std::int32_t key, std::int32_t amount) {
    *seen = key;
    seen += counts[key] == 0;
    counts[key] += amount;
  };

  std::int32_t* const by_occupancy = by_occupancy_.data();
  if (unplayed_pairs > 0) count(by_occupancy, 0, 2 * unplayed_pairs);
  for (const auto [one, other] : pairs) {
    count(by_occupancy, one, 1);
    count(by_occupancy, other, 1);
  }
  std::sort(seen_.data(), seen, std::greater());
  classes_.resize(seen - seen_.data());
  for (std::int32_t index = 0, first = 0; index < std::ssize(classes_); first += classes_[index++].size) {
    classes_[index] = {seen_[index], first, std::exchange(by_occupancy[seen_[index]], index)};
  }

  const int bits = 32 - std::countl_zero(static_cast<std::uint32_t>(classes_.size()));
  pair_counts_.resize(std::max(pair_counts_.size(), classes_.size() << bits));
  std::int32_t* const pair_counts = pair_counts_.data();
  seen = seen_.data();
  if (unplayed_pairs > 0) count(pair_counts, by_occupancy[0] << bits | by_occupancy[0], unplayed_pairs);
  for (const auto [one, other] : pairs) {
    const std::int32_t a = by_occupancy[one], b = by_occupancy[other], upper = std::min(a, b);
    count(pair_counts, upper << bits | (a + b - upper), 1);
  }
  links_.resize(seen - seen_.data());
  for (std::size_t link = 0; link < links_.size(); ++link) {
    links_[link] = {seen_[link] >> bits, seen_[link] & ((1 << bits) - 1),
                    std::exchange(pair_counts[seen_[link]], 0)};
  }
  for (const Class& members : classes_) by_occupancy[members.occupancy] = 0;
}

}  // namespace mg
