// Ranks all 2P strategies of the reduced space by score (the paper's K, Eq. 14). The P pairs are sorted by
// |S| and mirrored, so the partner of rank K is at 2P + 1 - K even among ties.
#if defined(MG_MEASURE_K_RANKING_INL) == defined(HWY_TARGET_TOGGLE)
#ifdef MG_MEASURE_K_RANKING_INL
#undef MG_MEASURE_K_RANKING_INL
#else
#define MG_MEASURE_K_RANKING_INL
#endif

#include <hwy/highway.h>

#include <algorithm>
#include <array>
#include <bit>
#include <numeric>
#include <span>

#include "measure/occupancy/tie_order.hpp"

HWY_BEFORE_NAMESPACE();
namespace mg::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

template <class Score>
HWY_INLINE Score magnitude(Score score) {
  return score < 0 ? static_cast<Score>(-score) : score;
}

template <class Score>
HWY_INLINE Score largest_magnitude(std::span<const Score> scores) {
  Score largest = 0;
  for (const Score score : scores) largest = std::max(largest, magnitude(score));
  return largest;
}

/// Computes ranks, counted from 0, from the scores of the strategies R < P. It owns the buffers for sorting.
class KRanking {
 public:
  /// The rank of every strategy. The span is valid until the next call.
  template <class Score>
  std::span<const std::uint32_t> rank_all(std::span<const Score> scores, const TieOrder& ties) {
    const auto pairs = static_cast<std::uint32_t>(scores.size());
    ranks_.resize(2 * pairs);
    std::uint32_t* const ranks = ranks_.data();
    const std::int64_t largest = pairs <= max_compared ? largest_magnitude(scores) : INT64_MAX;
    if (largest <= INT16_MAX / max_compared) {
      compare_all_pairs<std::int16_t>(scores, ties, ranks);
    } else if (largest <= INT32_MAX / max_compared) {
      compare_all_pairs<std::int32_t>(scores, ties, ranks);
    } else {
      const Positions position_of = sort(scores, ties);
      for (std::uint32_t pair = 0; pair < pairs; ++pair) ranks[pair] = position_of(pair);
    }
    const std::uint8_t* HWY_RESTRICT const first_wins_tie = ties.first_wins_tie.data();
    for (std::uint32_t pair = 0; pair < pairs; ++pair)
      ranks[pair] ^= is_upper(scores[pair], first_wins_tie[pair]) ? 0 : 2 * pairs - 1;
    for (std::uint32_t pair = 0; pair < pairs; ++pair)
      ranks[std::size_t{pairs} + pair] = ranks[pair] ^ (2 * pairs - 1);
    return ranks_;
  }

  /// Replaces each of these strategies with its rank.
  template <class Score>
  void rank_some(std::span<const Score> scores, const TieOrder& ties, std::span<std::uint32_t> strategies) {
    const Positions position_of = sort(scores, ties);
    const auto pairs = static_cast<std::uint32_t>(scores.size());
    const std::uint8_t* const first_wins_tie = ties.first_wins_tie.data();
    for (std::uint32_t& strategy : strategies) {
      const std::uint32_t pair = strategy & (pairs - 1);
      const std::uint32_t is_lower = is_upper(scores[pair], first_wins_tie[pair]) == (strategy >= pairs);
      strategy = position_of(pair) ^ (is_lower * (2 * pairs - 1));
    }
  }

 private:
  static constexpr int max_compared = TieOrder::max_compared_pairs;

  /// The position of each pair after a pass of the radix sort.
  struct Positions {
    std::uint16_t* digits;        // by pair
    std::uint32_t* starts;        // by digit: the number of pairs with a smaller digit
    std::uint32_t* among_equals;  // by pair: the number of earlier pairs with the same digit

    std::uint32_t operator()(std::uint32_t pair) const { return starts[digits[pair]] + among_equals[pair]; }
  };

  /// Whether R is in the upper half of the ranks: its score is positive, or is zero and R wins the tie.
  template <class Score>
  static HWY_INLINE bool is_upper(Score score, std::uint8_t wins_tie) {
    return score > -wins_tie;
  }

  /// Sorts a few pairs: a pair's position is the number of larger keys. A key has |S| in its high bits and
  /// the tie order in its low bits, so no two are equal.
  template <class Key, class Score>
  static void compare_all_pairs(std::span<const Score> scores, const TieOrder& ties,
                                std::uint32_t* positions) {
    constexpr hn::CappedTag<Key, max_compared / 2> d;
    constexpr std::size_t lanes = hn::MaxLanes(d);
    std::array<Key, max_compared> keys, larger;  // NOLINT(*-member-init): cleared as far as the vectors reach
    std::fill_n(keys.begin(), 2 * lanes, 0);
    for (std::size_t pair = 0; pair < scores.size(); ++pair)
      keys[pair] = static_cast<Key>(magnitude(scores[pair]) * max_compared - ties.positions[pair]);
    for (std::size_t first = 0; first < scores.size(); first += 2 * lanes) {
      const auto left = hn::LoadU(d, &keys[first]), right = hn::LoadU(d, &keys[first + lanes]);
      auto above_left = hn::Zero(d), above_right = hn::Zero(d);
      for (std::size_t pair = 0; pair < scores.size(); pair += 2) {
        const auto one = hn::Set(d, keys[pair]), other = hn::Set(d, keys[pair + 1]);
        above_left = above_left - (hn::VecFromMask(d, one > left) + hn::VecFromMask(d, other > left));
        above_right = above_right - (hn::VecFromMask(d, one > right) + hn::VecFromMask(d, other > right));
      }
      hn::StoreU(above_left, d, &larger[first]);
      hn::StoreU(above_right, d, &larger[first + lanes]);
    }
    std::copy_n(larger.begin(), scores.size(), positions);
  }

  /// A radix sort of the pairs by descending |S|. It is stable, so ties keep their order. A digit has about
  /// as many values as there are pairs, so the time is proportional to P and one pass is usually enough. The
  /// last pass only counts, because the caller may need few ranks.
  template <class Score>
  Positions sort(std::span<const Score> scores, const TieOrder& ties) {
    // Low bits that are the same in all |S| do not affect the order. In the basic game that is the parity
    // bit.
    Score differences = 0, largest = 0;
    for (const Score score : scores) {
      differences |= static_cast<Score>(magnitude(score) ^ magnitude(scores[0]));
      largest = std::max(largest, magnitude(score));
    }
    int shift = differences == 0 ? 0 : std::countr_zero(static_cast<std::uint64_t>(differences));
    const int bits = 64 - std::countl_zero(static_cast<std::uint64_t>(largest >> shift | 1));
    const int widest = std::clamp(std::countr_zero(scores.size()) + 2, 8, 16);
    const int passes = (bits + widest - 1) / widest, digit_bits = (bits + passes - 1) / passes;
    const auto mask = static_cast<std::uint16_t>((1 << digit_bits) - 1);

    const std::size_t pairs = scores.size();
    digits_.resize(pairs);
    among_equals_.resize(pairs);
    const std::uint32_t* order = ties.pairs.data();
    for (int pass = 1;; ++pass, shift += digit_bits) {
      starts_.resize(std::min<std::uint64_t>(mask, largest >> shift) + 1);
      std::ranges::fill(starts_, 0);
      const Positions positions{digits_.data(), starts_.data(), among_equals_.data()};
      const auto take_digits = [&](auto by) HWY_ATTR {
        for (std::size_t pair = 0; pair < pairs; ++pair)
          positions.digits[pair] = static_cast<Score>(largest - magnitude(scores[pair])) >> by & mask;
      };
      // The compiler keeps 16-bit lanes only if the shift is a constant.
      shift == 1 ? take_digits(std::integral_constant<int, 1>()) : take_digits(shift);
#pragma GCC unroll 4
      for (std::size_t i = 0; i < pairs; ++i) {
        const std::uint32_t pair = order[i];
        positions.among_equals[pair] = positions.starts[positions.digits[pair]]++;
      }
      std::exclusive_scan(starts_.begin(), starts_.end(), starts_.begin(), 0U);
      if (pass == passes) return positions;
      sorted_.resize(pairs);
      for (std::uint32_t pair = 0; pair < pairs; ++pair) sorted_[positions(pair)] = pair;
      order = sorted_.data();
    }
  }

  std::vector<std::uint16_t> digits_;
  std::vector<std::uint32_t> starts_, among_equals_, sorted_, ranks_;
};

}  // namespace mg::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#endif
