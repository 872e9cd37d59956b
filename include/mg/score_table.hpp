/// \file
/// The scores of a group of agents, and fair tie-breaking, as a building block for an mg::Simulation.
#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <span>
#include <vector>

#include "mg/generator.hpp"
#include "mg/snapshot.hpp"

namespace mg {

/// A score for each strategy of each agent. All start at 0.
class ScoreTable {
 public:
  /// \param agents N.
  /// \param strategies s, at least 1.
  ScoreTable(int agents, int strategies)
      : agents_(agents),
        strategies_(strategies),
        scores_(agents_ * strategies),
        highest_(agents_),
        tied_(agents_),
        best_(agents_) {}

  /// One score, to read or to change.
  /// \param agent Below N.
  /// \param slot Below s.
  double& operator()(int agent, int slot) { return scores_[slot * agents_ + agent]; }
  /// \copydoc operator()(int, int)
  double operator()(int agent, int slot) const { return scores_[slot * agents_ + agent]; }

  /// The scores in one slot, by agent. A loop over this span can be vectorised.
  /// \param slot Below s.
  std::span<double> of_slot(int slot) { return {scores_.data() + slot * agents_, agents_}; }

  /// Each agent's slot with the highest score. Ties are broken uniformly, and afresh at each call.
  /// \param draws The run's generator.
  /// \return A slot for each agent, valid until the next call.
  std::span<const int> best_slots(Generator& draws) {
    if (strategies_ == 2) {
      choose_between_two(draws);
    } else if (strategies_ > 2) {
      count_ties();
      choose_among_tied(draws.next());
    }
    return best_;
  }

  /// The slots that best_slots() returned last, or 0 for every agent before its first call.
  std::span<const int> chosen_slots() const { return best_; }

  /// \param state Saves or restores the scores and the chosen slots.
  void snapshot(Snapshot& state) { state(scores_, best_); }

 private:
  // None of these loops branches on a score, so that the compiler can vectorise them.
  void choose_between_two(Generator& draws) {
    for (std::size_t start = 0; start < agents_; start += 32) {
      const double *first = scores_.data() + start, *second = first + agents_;
      int* best = best_.data() + start;
      const std::uint32_t coins = draws.bits(32);
      const auto count = static_cast<int>(std::min<std::size_t>(32, agents_ - start));
      for (int i = 0; i < count; ++i) {
        const auto coin = static_cast<int>(coins >> i & 1);
        best[i] = int{second[i] > first[i]} | (int{second[i] == first[i]} & coin);
      }
    }
  }

  void count_ties() {
    double* highest = highest_.data();
    int* tied = tied_.data();
    const std::size_t count = agents_;
    std::copy_n(scores_.data(), count, highest);
    std::fill_n(tied, count, 0);
    for (int slot = 1; slot < strategies_; ++slot) {
      const double* scores = of_slot(slot).data();
      for (std::size_t i = 0; i < count; ++i) highest[i] = scores[i] > highest[i] ? scores[i] : highest[i];
    }
    for (int slot = 0; slot < strategies_; ++slot) {
      const double* scores = of_slot(slot).data();
      for (std::size_t i = 0; i < count; ++i) tied[i] += int{scores[i] == highest[i]};
    }
  }

  // An agent draws how many of its tied slots to skip, and each tied slot takes 1 from that number. The
  // chosen slot is the one that makes it negative, so its index is the count of the slots that leave it at 0
  // or above.
  void choose_among_tied(std::uint64_t key) {
    const double* highest = highest_.data();
    int *to_skip = tied_.data(), *best = best_.data();
    const auto count = static_cast<int>(agents_), last = strategies_ - 1;
    for (int i = 0; i < count; ++i) {
      const std::uint64_t scaled =
          std::uint64_t{random_bits(key, i)} * static_cast<std::uint32_t>(to_skip[i]);
      to_skip[i] = static_cast<int>(scaled >> 32);
    }
    std::fill_n(best, count, 0);
    for (int slot = 0; slot < last; ++slot) {
      const double* scores = of_slot(slot).data();
      for (int i = 0; i < count; ++i) {
        to_skip[i] -= int{scores[i] == highest[i]};
        best[i] += int{to_skip[i] >= 0};
      }
    }
  }

  // Two rounds of MurmurHash3's finaliser, which vector lanes can compute.
  static std::uint32_t random_bits(std::uint64_t key, int agent) {
    const auto mix = [](std::uint32_t x) {
      x = (x ^ x >> 16) * 0x85ebca6bU;
      x = (x ^ x >> 13) * 0xc2b2ae35U;
      return x ^ x >> 16;
    };
    const std::uint32_t inner = mix(static_cast<std::uint32_t>(key) + static_cast<std::uint32_t>(agent));
    return mix(inner ^ static_cast<std::uint32_t>(key >> 32));
  }

  std::size_t agents_;
  int strategies_;
  std::vector<double> scores_;   // [slot][agent]
  std::vector<double> highest_;  // this and the next are work space of best_slots()
  std::vector<int> tied_, best_;
};

}  // namespace mg
