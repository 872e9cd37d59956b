// Scores of the whole reduced space. Entry R is strategy R < P; its partner R + P has the opposite score.
#pragma once

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <span>
#include <vector>

namespace mg {

/// Turns the net payoff of each history into the score of each strategy, somewhere in `room`: the
/// Walsh-Hadamard transform. Each pass takes the highest bit of the index and makes it the lowest, so all
/// passes are the same loop, which vectorises.
template <class Score, class Payoffs>
std::span<Score> scores_from_net_payoffs(const Payoffs& payoffs, std::vector<Score>& room) {
  const std::size_t size = payoffs.size(), half = size / 2;
  room.resize(2 * size);
  Score *values = room.data(), *spare = values + size;
  std::ranges::transform(payoffs, values, [](auto payoff) { return static_cast<Score>(payoff); });
  const auto pass = [half](const Score* __restrict from, Score* __restrict to) {
    for (std::size_t i = 0; i < half; ++i) {
      to[2 * i] = static_cast<Score>(from[i] + from[half + i]);
      to[2 * i + 1] = static_cast<Score>(from[i] - from[half + i]);
    }
  };
  for (std::size_t width = 1; width < size; width *= 2, std::swap(values, spare)) pass(values, spare);
  return {values, size};
}

/// (-1)^popcount(R & history), as [history][R], for the first few of each.
template <class Score>
inline constexpr auto first_answers = [] {
  std::array<std::array<Score, 32>, 32> answers{};
  for (unsigned history = 0; history < answers.size(); ++history) {
    for (unsigned strategy = 0; strategy < answers.size(); ++strategy)
      answers[history][strategy] = std::popcount(strategy & history) % 2 == 0 ? 1 : -1;
  }
  return answers;
}();

/// Adds payoff × (-1)^popcount(R & history) to each score.
template <class Score>
void add_payoff(std::span<Score> scores, std::uint32_t history, Score payoff) {
  // The sign is a product of one from R's low bits and one from its high bits, so the inner loop has no
  // parity to take.
  constexpr std::size_t few = first_answers<Score>.size();
  const auto add = [&](Score* __restrict some, std::size_t count, Score gain) {
    const Score* __restrict answers = first_answers<Score>[history % few].data();
    for (std::size_t i = 0; i < count; ++i) some[i] = static_cast<Score>(some[i] + gain * answers[i]);
  };
  if (scores.size() < few) return add(scores.data(), scores.size(), payoff);
  for (std::size_t start = 0; start < scores.size(); start += few)
    add(&scores[start], few, static_cast<Score>((1 - 2 * __builtin_parityll(start & history)) * payoff));
}

/// One call of add_payoff(), to be made after this step of a block.
struct Payment {
  int step;
  std::uint32_t history;
  std::int64_t payoff;
};

}  // namespace mg
