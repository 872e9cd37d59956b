/// \file
/// What an engine reports of the steps that it has played. All measurements are made from it.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <vector>

namespace mg {

/// One step in a 64-bit word, which a vector lane can write: A, the winning option, and μ before the step.
struct Step {
  static constexpr int attendance_shift = 32;                              ///< The lowest bit of A
  static constexpr int option_shift = 31;                                  ///< The bit of the winning option
  static constexpr std::uint32_t history_mask = (1U << option_shift) - 1;  ///< The bits of μ

  std::uint64_t bits = 0;  ///< The packed step

  /// Packs a step.
  /// \param history μ before the step.
  /// \param attendance A.
  /// \param winner The winning action, +1 or -1.
  static Step of(std::uint32_t history, int attendance, int winner) {
    return {static_cast<std::uint64_t>(attendance) << attendance_shift |
            static_cast<std::uint64_t>(winner > 0) << option_shift | history};
  }
  /// Returns μ, the history that the agents saw.
  std::uint32_t history() const { return static_cast<std::uint32_t>(bits) & history_mask; }
  /// Returns A, the sum of all actions.
  int attendance() const { return static_cast<std::int32_t>(bits >> attendance_shift); }
  /// Returns the winning action, +1 or -1.
  int winner() const { return 2 * static_cast<int>(bits >> option_shift & 1) - 1; }

  /// Compares the packed steps.
  bool operator==(const Step&) const = default;
};

/// One run's view of the last block of steps.
struct Trace {
  const std::uint64_t* steps = nullptr;  ///< The Step::bits of each step
  std::size_t stride = 1;                ///< The distance between two entries of #steps
  /// If choices were kept: [step][slot][word of 64 agents], with a bit set where an agent played that slot.
  const std::uint64_t* choices = nullptr;
  std::size_t choice_words = 0;  ///< The number of words in a row of #choices
  /// If winners were kept: [step][word of 64 agents], with `choice_words` to a step.
  const std::uint64_t* winners = nullptr;
  /// On a network, in place of `choices`: [step][agent], the strategy acted on as holder × s + slot, or -1.
  const std::int32_t* acted_on = nullptr;
  std::size_t agents = 0;  ///< The length of a row of #acted_on
  /// The steps as they were paid, laid out like #steps; null if they are the same.
  const std::uint64_t* payments = nullptr;

  /// Returns a step as it was played.
  /// \param step Its index in the block.
  Step operator[](int step) const { return {steps[step * stride]}; }
  /// Returns a step as the strategies were paid for it, which differs in the $-game and with a resource
  /// level. \param step Its index in the block.
  Step paid(int step) const { return {(payments ? payments : steps)[step * stride]}; }
};

/// How often a history came, and the ΣA that followed it.
struct Visits {
  std::int64_t count = 0;       ///< The number of steps with this history
  std::int64_t attendance = 0;  ///< ΣA over those steps

  /// Adds other steps with the same history.
  /// \param more Their sums.
  void operator+=(Visits more) {
    count += more.count;
    attendance += more.attendance;
  }
};

/// Sums over the measured steps that a trace does not show.
struct AgentTotals {
  std::optional<std::int64_t> frozen;    ///< The agents whose best strategy never changed
  std::int64_t sat_out = 0;              ///< The agent-steps that were sat out
  std::int64_t alloy_wins = 0;           ///< The agent-steps that an alloy's second group won
  std::vector<double> p_histogram = {};  ///< The distribution of p in the evolutionary game
  std::vector<double> reported = {};     ///< The values that Rule::report() gave
};

}  // namespace mg
