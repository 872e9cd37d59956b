// The parts of the evolutionary game that both of its engines share.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <numeric>
#include <span>
#include <vector>

#include "mg/constants.hpp"
#include "model/history_map.hpp"
#include "model/random/streams.hpp"

namespace mg {

/// The action that last won after each history; random until the history has been seen.
class Trend {
 public:
  struct Entry {
    std::uint32_t history;
    std::int32_t action;

    auto operator<=>(const Entry&) const = default;  // NOLINT(modernize-use-nullptr): a false alarm
  };

  Trend(const Model& model, const Schedule& schedule, std::uint64_t seed, std::span<const Entry> seen)
      : key_(open_stream(seed, Stream::trend).low), actions_(model.memory, schedule.total_steps()) {
    for (const Entry& entry : seen) actions_[entry.history] = static_cast<std::int8_t>(entry.action);
  }

  /// By history.
  std::vector<Entry> seen() const {
    std::vector<Entry> entries;
    actions_.for_each([&](std::uint32_t history, std::int8_t action) {
      if (action != 0) entries.push_back({history, action});
    });
    std::sort(entries.begin(), entries.end());
    return entries;
  }

  std::int8_t& after(std::uint32_t history) {
    std::int8_t& action = actions_[history];
    if (action == 0) action = (split_mix(key_, history) & 1) != 0 ? 1 : -1;
    return action;
  }

 private:
  std::uint64_t key_;
  HistoryMap<std::int8_t> actions_;
};

/// A probability p is a multiple of 2^-31: 8 top bits, and this many more.
inline constexpr int p_fine_bits = 23;

/// Draws the probabilities p.
class Mutator {
 public:
  Mutator(const Model& model, Generator draws)
      : draws_(draws), reach_(std::llround(model.mutation * 0x1p30)) {}

  const Generator& draws() const { return draws_; }

  std::int32_t first() { return static_cast<std::int32_t>(draws_.bits(31)); }

  std::int32_t redraw(std::int32_t p) {
    constexpr std::int64_t one = std::int64_t{1} << 31;
    const auto offset =
        static_cast<std::int64_t>(draws_.bits(31) * static_cast<std::uint64_t>(2 * reach_ + 1) >> 31);
    const std::int64_t moved = p + offset - reach_;
    const std::int64_t above_zero = moved ^ (moved >> 63);  // -1 - moved, if it is negative
    return static_cast<std::int32_t>(std::min(above_zero, 2 * one - 1 - above_zero));
  }

 private:
  Generator draws_;
  std::int64_t reach_;
};

/// The lowest whole score that is not below --ruin.
inline std::int32_t lowest_safe_score(const Model& model) {
  return static_cast<std::int32_t>(std::ceil(model.ruin));
}

/// The distribution of p, sampled at the first measured step and at every 256th after it.
struct PHistogram {
  std::array<std::int64_t, p_histogram_bins> counts{};

  /// `step` counts the transient too.
  static bool is_due(const Schedule& schedule, std::int64_t step) {
    return step >= schedule.transient && (step - schedule.transient) % 256 == 0;
  }

  void observe(std::span<const std::int32_t> probabilities) {
    for (const std::int64_t p : probabilities) ++counts[p * p_histogram_bins >> 31];
  }

  std::vector<double> fractions() const {
    const auto samples = static_cast<double>(std::reduce(counts.begin(), counts.end()));
    std::vector<double> fractions(counts.begin(), counts.end());
    for (double& fraction : fractions) fraction /= samples;
    return fractions;
  }

  bool operator==(const PHistogram&) const = default;
};

}  // namespace mg
