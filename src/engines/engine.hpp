// The interface of all engines. An engine only plays; play/bundle.cpp passes its traces on to be measured.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <span>

#include "engines/game_state.hpp"
#include "mg/model.hpp"
#include "mg/trace.hpp"
#include "model/disorder.hpp"

namespace mg {

/// Engines play at most this many steps a call.
inline constexpr int block_steps = 64;

/// The sums of one run over one block.
struct BlockSums {
  /// Up to this many histories, it is quicker to try each than to index a table.
  static constexpr std::size_t few_histories = 4;

  std::int64_t attendance = 0, squares = 0, winners_lead = 0;  // ΣA, ΣA² and Σ winner × A
  std::array<Visits, few_histories> visits = {};
};

struct RunSetup {
  std::uint64_t seed;
  Disorder disorder;
  /// The checkpoint to resume from, if any.
  std::optional<GameState> saved = {};
};

struct EngineSetup {
  const Model& model;
  const Schedule& schedule;
  /// At most runs_per_bundle() runs, which are all at the same step.
  std::span<const RunSetup> runs;

  std::int64_t step() const { return runs[0].saved ? runs[0].saved->step : 0; }
  GameState state_of(std::size_t index) const {
    const RunSetup& run = runs[index];
    return run.saved ? *run.saved : first_state(model, run.seed, run.disorder);
  }
};

class Engine {
 public:
  Engine() = default;
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  virtual ~Engine() = default;

  /// Returns the steps played. If they are fewer than asked, the scores have become too large for this
  /// engine, and the plain engine must resume from save().
  virtual int play(int steps, bool keep_choices) = 0;
  virtual Trace trace(std::size_t run) const = 0;
  /// Sums the last block for each run; `with_visits` only if there are few histories.
  /// An engine need only override this to be faster.
  virtual void sum_block(int steps, bool with_visits, std::span<BlockSums> sums) const;
  /// Forgets the totals of the transient.
  virtual void start_measuring() = 0;
  virtual AgentTotals totals(std::size_t run) const = 0;
  /// Asks the rule of an own game for the values of its series after the last step.
  virtual void record_step(std::size_t /*run*/, std::span<double> /*values*/) const {}
  /// After make_canonical(), every engine gives the same state.
  virtual GameState save(std::size_t run) const = 0;

  /// A bit for each step of the next block whose choices will be read. An engine may keep the others too.
  void want_choices_at(std::uint64_t steps) { wanted_steps_ = steps; }
  /// Whether the traces of the next blocks say who won each step.
  void keep_winners(bool wanted) { keeps_winners_ = wanted; }

 protected:
  bool keeps_winners_ = false;

  bool choices_are_wanted_at(std::size_t step) const { return (wanted_steps_ >> step & 1) != 0; }

 private:
  std::uint64_t wanted_steps_ = ~std::uint64_t{0};
};

/// Returns null if the scores are already too large for the engine.
using EngineFactory = std::unique_ptr<Engine> (*)(const EngineSetup&);

}  // namespace mg
