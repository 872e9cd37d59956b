// What every engine offers to the driver in play.cpp, which does all measuring and recording.
#pragma once

#include <array>
#include <cstdint>
#include <exception>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "game/disorder.hpp"
#include "mg/model.hpp"

namespace mg {

/// Engines play at most this many steps a call.
inline constexpr int block_steps = 64;

/// One step in a 64-bit word, which a vector lane can write: A, the winning option, and μ before the step.
struct Step {
  static constexpr int attendance_shift = 32, option_shift = 31;
  static constexpr std::uint32_t history_mask = (1U << option_shift) - 1;

  std::uint64_t bits = 0;

  static Step of(std::uint32_t history, int attendance, int winner) {
    return {static_cast<std::uint64_t>(attendance) << attendance_shift |
            static_cast<std::uint64_t>(winner > 0) << option_shift | history};
  }
  std::uint32_t history() const { return static_cast<std::uint32_t>(bits) & history_mask; }
  int attendance() const { return static_cast<std::int32_t>(bits >> attendance_shift); }
  int winner() const { return (bits >> option_shift & 1) != 0 ? 1 : -1; }
};

/// One run's view of the last block.
struct Trace {
  const std::uint64_t* steps = nullptr;
  std::size_t stride = 1;
  /// If choices were kept: [step][slot][word], with a bit set where an agent played that slot.
  const std::uint64_t* choices = nullptr;
  std::size_t choice_words = 0;

  Step operator[](int step) const { return {steps[step * stride]}; }
};

/// How often a history came, and the ΣA that followed it.
struct Visits {
  std::int64_t count = 0, attendance = 0;

  void operator+=(Visits more) {
    count += more.count;
    attendance += more.attendance;
  }
};

/// Of one run over one block.
struct BlockSums {
  /// Up to this many histories, it is quicker to try each than to index a table.
  static constexpr std::size_t few_histories = 4;

  std::int64_t attendance = 0, squares = 0, margins = 0;  // ΣA, ΣA² and Σ|A|
  std::array<Visits, few_histories> visits = {};
};

/// Sums over the measured steps that a trace does not show.
struct AgentTotals {
  std::optional<std::int64_t> frozen;
  std::int64_t sat_out = 0;
  std::int64_t alloy_wins = 0;
  std::vector<double> p_histogram = {};
};

struct RunSetup {
  std::uint64_t seed;
  Disorder disorder;
};

struct EngineSetup {
  const Model& model;
  const Schedule& schedule;
  /// As many as runs_per_bundle allows; the plain engine takes one.
  std::span<const RunSetup> runs;
};

class Engine {
 public:
  Engine() = default;
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  virtual ~Engine() = default;

  virtual void play(int steps, bool keep_choices) = 0;
  virtual Trace trace(std::size_t run) const = 0;
  /// Sums the last block for each run; `with_visits` only if there are few histories.
  /// An engine need only override this to be faster.
  virtual void sum_block(int steps, bool with_visits, std::span<BlockSums> sums) const;
  /// Forgets the totals of the transient.
  virtual void start_measuring() = 0;
  virtual AgentTotals totals(std::size_t run) const = 0;
};

using EngineFactory = std::unique_ptr<Engine> (*)(const EngineSetup&);

/// Thrown by an engine whose scores outgrow 32 bits. The run is then replayed on the plain engine.
struct ScoreOverflow : std::exception {};

}  // namespace mg
