// Arithmetic on the scores of the whole reduced strategy space. Entry R is strategy R < P, and its partner R
// + P has the opposite score.
//
// The functions are always inlined, so that their loops use the caller's instruction set.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

namespace mg {

/// Turns the net payoff of each history into the score of each strategy, by a Walsh-Hadamard transform. The
/// result is a part of `buffer`. Each pass moves the highest bit of the index to the lowest, so all passes
/// are the same loop, which vectorises.
template <class Score, class Payoffs>
[[gnu::always_inline]] inline std::span<Score> scores_from_net_payoffs(const Payoffs& payoffs,
                                                                       std::vector<Score>& buffer) {
  const std::size_t size = payoffs.size(), half = size / 2;
  buffer.resize(2 * size);
  Score *values = buffer.data(), *spare = values + size;
  for (std::size_t history = 0; history < size; ++history)
    values[history] = static_cast<Score>(payoffs[history]);
  for (std::size_t width = 1; width < size; width *= 2, std::swap(values, spare)) {
    const Score* __restrict const from = values;
    Score* __restrict const to = spare;
    for (std::size_t i = 0; i < half; ++i) {
      to[2 * i] = static_cast<Score>(from[i] + from[half + i]);
      to[2 * i + 1] = static_cast<Score>(from[i] - from[half + i]);
    }
  }
  return {values, size};
}

/// (-1)^popcount(R & history), as [history][R], for the first few of each.
template <class Score>
inline constexpr auto answer_table = [] {
  std::array<std::array<Score, 32>, 32> answers{};
  for (unsigned history = 0; history < answers.size(); ++history) {
    for (unsigned strategy = 0; strategy < answers.size(); ++strategy)
      answers[history][strategy] = std::popcount(strategy & history) % 2 == 0 ? 1 : -1;
  }
  return answers;
}();

/// Adds payoff × (-1)^popcount(R & history) to each score.
template <class Score>
[[gnu::always_inline]] inline void add_payoff(std::span<Score> scores, std::uint32_t history, Score payoff) {
  // The sign is a product of one from R's low bits and one from its high bits, so the inner loop has no
  // parity to take.
  constexpr std::size_t tile = answer_table<Score>.size();
  const std::array<Score, tile> answers = answer_table<Score>[history % tile];
  for (std::size_t i = 0; scores.size() < tile && i < scores.size(); ++i)
    scores[i] = static_cast<Score>(scores[i] + payoff * answers[i]);
  for (std::size_t start = 0; start + tile <= scores.size(); start += tile) {
    const auto gain = static_cast<Score>((1 - 2 * __builtin_parityll(start & history)) * payoff);
    for (std::size_t i = 0; i < tile; ++i)
      scores[start + i] = static_cast<Score>(scores[start + i] + gain * answers[i]);
  }
}

/// The arguments of a call to add_payoff() that is due after a given step of a block.
struct ScoreUpdate {
  int step;
  std::uint32_t history;
  std::int64_t payoff;
};

}  // namespace mg
