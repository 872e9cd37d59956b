// Every random stream of the game. Changing anything here changes results: raise stream_version.
#pragma once

#include <bit>
#include <cstdint>

#include "mg/generator.hpp"
#include "mg/model.hpp"

namespace mg {

enum class Stream : std::uint64_t {
  run_seed = 1,        ///< index: the run's number
  disorder,            ///< the strategies; index: 0 for the host group, 1 for an alloy's second group
  bias,                ///< signs of the initial bias; index as for disorder
  history,             ///< the first history, and each one under random history
  deadlock,            ///< the coin at A = 0
  ties,                ///< choice among tied strategies; index: the word of 64 agents
  rank_order,          ///< order and orientation of tied pairs in the K-ranking
  uniform,             ///< Boltzmann and evolutionary choices; index: one of uniform_generators
  trend,               ///< the evolutionary game's first table
  mutation,            ///< the evolutionary game's p, at first and after ruin
  thermal,             ///< top bits of the draws of model/rules/thermal.hpp; index: the word of 64 agents
  fine_bits,           ///< see FineBits
  own_rule,            ///< whatever the rule of an own game draws
  sample_steps,        ///< which steps are sampled
  links,               ///< a random graph
  neighbourhood_ties,  ///< top bytes of the draws of model/network.hpp; index: one of uniform_generators
};

/// Each draw gives two agents a uniform 32-bit number. The draws come from this many generators in rotation.
inline constexpr int uniform_generators = 8;

/// Output number `index` of SplitMix64 (Steele, Lea and Flood): a random stream with random access.
constexpr std::uint64_t split_mix(std::uint64_t key, std::uint64_t index) {
  std::uint64_t z = key + (index + 1) * 0x9e3779b97f4a7c15;
  z = (z ^ (z >> 30)) * 0xbf58476d1ce4e5b9;
  z = (z ^ (z >> 27)) * 0x94d049bb133111eb;
  return z ^ (z >> 31);
}

/// Philox turns (seed, stream, index) into a generator's state, so that no stream depends on another's use.
Generator open_stream(std::uint64_t seed, Stream stream, std::uint64_t index = 0);

/// SFC64 (Doty-Humphrey), for streams that give many bits a step. Its state is larger than Generator's, but
/// where vectors cannot rotate, a draw takes 9 instructions in place of 15.
struct BulkGenerator {
  std::uint64_t a = 0, b = 0, c = 0, counter = 1;

  std::uint64_t next() {
    const std::uint64_t result = a + b + counter++;
    a = b ^ (b >> 11);
    b = c + (c << 3);
    c = std::rotl(c, 24) + result;
    return result;
  }

  /// Takes back the last draw, for an engine that has drawn ahead. Each line of next() can be inverted.
  void undo() {
    constexpr std::uint64_t inverse_of_9 = 0x8e38e38e38e38e39;  // modulo 2^64
    const std::uint64_t old_c = b * inverse_of_9, result = c - std::rotl(old_c, 24);
    b = a ^ a >> 11 ^ a >> 22 ^ a >> 33 ^ a >> 44 ^ a >> 55;
    c = old_c;
    a = result - b - --counter;
  }

  bool operator==(const BulkGenerator&) const = default;
};

inline BulkGenerator open_bulk_stream(std::uint64_t seed, Stream stream, std::uint64_t index) {
  Generator state = open_stream(seed, stream, index);
  return {state.next(), state.next(), state.next()};
}

/// The low bits of an agent's random number. They matter only if the top bits leave a comparison open, so
/// they are made by step and agent, and an engine that skips them disturbs no other draw.
class FineBits {
 public:
  explicit FineBits(std::uint64_t seed) : key_(open_stream(seed, Stream::fine_bits).low) {}

  std::uint32_t operator()(std::uint64_t step, std::uint64_t agent) const {
    return static_cast<std::uint32_t>(split_mix(split_mix(key_, step), agent) >> 32);
  }

 private:
  std::uint64_t key_;
};

/// What the run seeds of one cell have in common.
std::uint64_t cell_seed(std::uint64_t job_seed, const Model& model);

inline std::uint64_t seed_of_run(std::uint64_t cell_seed, std::int64_t run) {
  return open_stream(cell_seed, Stream::run_seed, static_cast<std::uint64_t>(run)).low;
}

}  // namespace mg
