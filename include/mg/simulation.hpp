/// \file
/// A game that owns its whole step, for what does not fit an mg::Rule: agents with weights, a history for
/// each agent, more than two options. mg/population.hpp has building blocks for it.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <type_traits>

#include "mg/generator.hpp"
#include "mg/model.hpp"
#include "mg/snapshot.hpp"

namespace mg {

/// One run of a game that owns its whole step. The constructor sets the run up, and must give the same state
/// whenever it is given the same model and generator.
class Simulation {
 public:
  Simulation() = default;
  Simulation(const Simulation&) = delete;
  Simulation& operator=(const Simulation&) = delete;
  virtual ~Simulation() = default;

  /// Plays one step, of the transient or of the measured steps.
  virtual void step() = 0;

  /// Called once, after the transient. Reset here whatever report() averages.
  virtual void start_measuring() = 0;

  /// Called after the last step.
  /// \param values An entry for each number of OwnGame::reported, in that order, filled with NaN.
  virtual void report(std::span<double> values) const = 0;

  /// Names every variable that step() or start_measuring() changes, so that a checkpoint can hold the run.
  /// \param state Saves the variables that it is called with, or restores them.
  virtual void snapshot(Snapshot& state) = 0;

  /// Called after each recorded step of a recorded run, if the game declares OwnGame::series.
  /// \param values An entry for each number of OwnGame::series, in that order, filled with NaN.
  virtual void record_step([[maybe_unused]] std::span<double> values) const {}
};

/// How to create and advance the runs of one Simulation class. simulation_of() makes it.
struct SimulationFactory {
  /// Plays a number of steps of a run that `create` returned.
  using Advance = void (*)(Simulation&, std::int64_t);

  /// Sets a run up. The model and the generator outlive it, and the generator is saved with it.
  std::unique_ptr<Simulation> (*create)(const Model&, Generator&) = nullptr;
  Advance advance = nullptr;            ///< for any CPU
  Advance advance_with_avx2 = nullptr;  ///< the same code compiled for AVX2, or null on other processors

  /// Whether the game has a Simulation class.
  explicit operator bool() const { return create != nullptr; }
};

/// \cond
namespace detail {

template <class SomeSimulation>
[[gnu::flatten]] void advance(Simulation& run, std::int64_t steps) {
  for (; steps > 0; --steps) static_cast<SomeSimulation&>(run).SomeSimulation::step();
}

#if defined(__x86_64__)
// The target leaves out fused multiply-add, which would round differently from the other copy.
template <class SomeSimulation>
[[gnu::flatten, gnu::target("avx2,bmi,bmi2,popcnt")]] void advance_with_avx2(Simulation& run,
                                                                             std::int64_t steps) {
  for (; steps > 0; --steps) static_cast<SomeSimulation&>(run).SomeSimulation::step();
}
#endif

}  // namespace detail
/// \endcond

/// The value for OwnGame::simulation. On x86-64 the step is compiled twice, and each rank runs the copy that
/// suits its CPU. Both give the same bits.
/// \tparam SomeSimulation A class derived from Simulation, with a public step(). Its constructor takes
///   (const Model&, Generator&). All its random numbers must come from that generator.
template <class SomeSimulation>
SimulationFactory simulation_of() {
  static_assert(std::is_base_of_v<Simulation, SomeSimulation>, "derive the class from mg::Simulation");
  static_assert(!std::is_abstract_v<SomeSimulation>,
                "the class needs step(), start_measuring(), report() const and snapshot()");
  SimulationFactory factory{[](const Model& model, Generator& draws) -> std::unique_ptr<Simulation> {
                              return std::make_unique<SomeSimulation>(model, draws);
                            },
                            detail::advance<SomeSimulation>};
#if defined(__x86_64__)
  factory.advance_with_avx2 = detail::advance_with_avx2<SomeSimulation>;
#endif
  return factory;
}

}  // namespace mg
