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
    const double *first = scores_.data(), *second = first + agents_;
    int* best = best_.data();
    for (std::size_t start = 0; start < agents_; start += 64) {
      const std::uint64_t coins = draws.next(), count = std::min<std::uint64_t>(64, agents_ - start);
      for (std::uint64_t bit = 0; bit < count; ++bit) {
        const double lead = second[start + bit] - first[start + bit];
        const std::uint64_t if_not_ahead = lead < 0 ? 0 : coins >> bit & 1;
        best[start + bit] = static_cast<int>(lead > 0 ? 1 : if_not_ahead);
      }
    }
  }

  void count_ties() {
    double *highest = highest_.data(), *tied = tied_.data();
    std::copy_n(scores_.data(), agents_, highest);
    std::fill_n(tied, agents_, 0.0);
    for (int slot = 1; slot < strategies_; ++slot) {
      const double* scores = of_slot(slot).data();
      for (std::size_t i = 0; i < agents_; ++i) highest[i] = scores[i] > highest[i] ? scores[i] : highest[i];
    }
    for (int slot = 0; slot < strategies_; ++slot) {
      const double* scores = of_slot(slot).data();
      for (std::size_t i = 0; i < agents_; ++i) tied[i] += scores[i] == highest[i] ? 1.0 : 0.0;
    }
  }

  // An agent draws a point in [0, tied), and each tied slot takes 1 from it. The chosen slot is the one that
  // makes it negative, so its number is the count of the slots that leave it at 0 or above.
  void choose_among_tied(std::uint64_t key) {
    const double* highest = highest_.data();
    double* left = tied_.data();
    int* best = best_.data();
    const auto count = static_cast<int>(agents_), last = strategies_ - 1;
    for (int i = 0; i < count; ++i) left[i] *= uniform_of(key, i);
    std::fill_n(best, count, 0);
    for (int slot = 0; slot < last; ++slot) {
      const double* scores = of_slot(slot).data();
      for (int i = 0; i < count; ++i) {
        left[i] -= scores[i] == highest[i] ? 1.0 : 0.0;
        best[i] += static_cast<int>(left[i] >= 0 ? 1.0 : 0.0);
      }
    }
  }

  // A number in [0, 1) from two rounds of MurmurHash3's finaliser, which vector lanes can compute.
  static double uniform_of(std::uint64_t key, int agent) {
    const auto mix = [](std::uint32_t x) {
      x = (x ^ x >> 16) * 0x85ebca6bU;
      x = (x ^ x >> 13) * 0xc2b2ae35U;
      return x ^ x >> 16;
    };
    const std::uint32_t inner = mix(static_cast<std::uint32_t>(key) + static_cast<std::uint32_t>(agent));
    return static_cast<int>(mix(inner ^ static_cast<std::uint32_t>(key >> 32)) >> 1) * 0x1p-31;
  }

  std::size_t agents_;
  int strategies_;
  std::vector<double> scores_;          // [slot][agent]
  std::vector<double> highest_, tied_;  // work space of best_slots()
  std::vector<int> best_;
};

}  // namespace mg
