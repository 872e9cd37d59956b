#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

namespace mg {

enum class Game { minority, evolutionary };
enum class Space { rss, fss };
enum class History { real, random };
enum class Payoff { sign, linear };

/// The quenched disorder as N rows of s strategy numbers of the reduced space.
using OmegaTable = std::vector<std::int32_t>;

/// The rules of one cell, as docs/model.md and docs/variants.md define them.
struct Model {
  int agents = 101;
  int memory = 6;
  int strategies = 2;  ///< 0 in the evolutionary game
  Game game = Game::minority;
  Space space = Space::rss;
  History history = History::real;
  Payoff payoff = Payoff::sign;
  double theta = 0;
  double temperature = 0;
  double thermal_fraction = 1;
  std::optional<int> alloy_memory;
  int alloy_agents = 0;
  std::optional<std::int64_t> horizon;
  std::optional<double> threshold;
  double initial_bias = 0;
  std::optional<std::int64_t> disorder_seed;
  std::shared_ptr<const OmegaTable> omega;
  double ruin = -4;
  double mutation = 0.2;

  /// P = 2^m.
  std::int64_t histories() const { return std::int64_t{1} << memory; }
  /// The length of the shared history: the longer memory of an alloy.
  int history_bits() const { return std::max(memory, alloy_memory.value_or(0)); }
  bool is_thermal() const { return (theta > 0 || temperature > 0) && thermal_fraction > 0; }
  bool has_strategy_numbers() const { return game == Game::minority && space == Space::rss; }
  bool has_k_ranks() const { return has_strategy_numbers() && !alloy_memory; }
  /// Whether every agent, of one memory, always plays the strategy with the best unbiased lifetime score.
  bool has_basic_agents() const {
    return game == Game::minority && !is_thermal() && !alloy_memory && !horizon && !threshold &&
           initial_bias == 0;
  }
  /// The paper's game, in either space, with either kind of history and any Ω.
  bool is_basic() const { return has_basic_agents() && payoff == Payoff::sign; }
};

/// How long a run is played and watched. It has no say in how the game unfolds.
struct Schedule {
  std::int64_t transient = 10'000;
  std::int64_t steps = 10'000;
  std::int64_t record_steps = 1'000;

  std::int64_t total_steps() const { return transient + steps; }
};

/// Throws InputError, naming the option, if a value is out of range or the rules do not go together.
void validate(const Model& model);
void validate(const Model& model, const Schedule& schedule, bool recorded);

}  // namespace mg
