#include "measure/occupancy/tie_order.hpp"

#include <algorithm>
#include <numeric>
#include <utility>

#include "model/random/streams.hpp"

namespace mg {

TieOrder::TieOrder(int memory, std::uint64_t run_seed) : pairs(1U << memory), first_wins_tie(pairs.size()) {
  Generator draws = open_stream(run_seed, Stream::rank_order);
  std::iota(pairs.begin(), pairs.end(), 0);
  for (std::uint32_t last = (1U << memory) - 1; last > 0; --last)
    std::swap(pairs[last], pairs[draws.up_to(last)]);
  for (const std::uint32_t pair : pairs) first_wins_tie[pair] = draws.bits(1) == 0;
  positions.resize(pairs.size() <= max_compared_pairs ? pairs.size() : 0);
  for (std::size_t position = 0; position < positions.size(); ++position)
    positions[pairs[position]] = position;
}

std::vector<std::int32_t> TieOrder::tie_winners() const {
  std::vector<std::int32_t> strategies(pairs.size());
  std::ranges::transform(pairs, strategies.begin(), [&](std::uint32_t pair) {
    return static_cast<std::int32_t>(pair + (1 - first_wins_tie[pair]) * pairs.size());
  });
  return strategies;
}

}  // namespace mg
