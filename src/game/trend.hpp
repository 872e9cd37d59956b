// The parts of the evolutionary game that both of its engines share.
#pragma once

#include <cmath>
#include <cstdint>
#include <span>
#include <vector>

#include "game/history_map.hpp"
#include "game/streams.hpp"
#include "mg/play.hpp"

namespace mg {

/// The action that last won after each history; random until the history has been seen.
class Trend {
 public:
  Trend(const Model& model, const Schedule& schedule, std::uint64_t seed)
      : key_(open_stream(seed, Stream::trend).low), actions_(model.memory, schedule.total_steps()) {}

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
  Mutator(const Model& model, std::uint64_t seed)
      : draws_(open_stream(seed, Stream::mutation)), reach_(std::llround(model.mutation * 0x1p30)) {}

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
class PHistogram {
 public:
  static constexpr int interval = 256;

  void observe(std::span<const std::int32_t> probabilities) {
    for (const std::int64_t p : probabilities) ++counts_[p * p_histogram_bins >> 31];
    samples_ += static_cast<double>(probabilities.size());
  }

  std::vector<double> fractions() const {
    std::vector<double> fractions = counts_;
    for (double& fraction : fractions) fraction /= samples_;
    return fractions;
  }

 private:
  std::vector<double> counts_ = std::vector<double>(p_histogram_bins);
  double samples_ = 0;
};

}  // namespace mg
