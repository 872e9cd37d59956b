/// \file
/// The parameters of a game (Model), and how long it is played (Schedule).
#pragma once

#include <algorithm>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "mg/limits.hpp"

namespace mg {

/// Whether agents hold strategies, or a probability p of following the trend.
enum class Game { minority, evolutionary };
/// The reduced strategy space of 2P strategies, or the full space of 2^P.
enum class Space { rss, fss };
/// Whether the history is the last m outcomes, or a fresh random number at each step.
enum class History { real, random };
/// Whether a score changes by one point, by -aA, or by A times the answer of a step earlier.
enum class Payoff { sign, linear, dollar };
/// Whether linked agents play the best strategy in their neighbourhood, or follow its best predictor.
enum class Sharing { strategies, advice };

/// The quenched disorder as N rows of s strategy numbers of the reduced space.
using OmegaTable = std::vector<std::int32_t>;

/// A graph as rows of two agents: the lower number first, each link once, in ascending order.
using LinkList = std::vector<std::int32_t>;

/// Returns a graph for Model::network.
/// \param links Rows of two agents, in any order. A link that is given twice counts once.
std::shared_ptr<const LinkList> network_of(LinkList links);

/// The checked form of an OwnGame, which model_of() in mg/own_game.hpp makes.
struct DeclaredGame;

/// The name and the content of a file that is the value of a parameter. See Model::file_of().
class InputFile;

/// The rules of one cell, as docs/physics/model.md and docs/reference/games.md define them.
struct Model {
  int agents = 101;                     ///< N, the number of agents
  int memory = 6;                       ///< m, the bits of history
  int strategies = 2;                   ///< s, the strategies of each agent; 0 in the evolutionary game
  Game game = Game::minority;           ///< The kind of agent
  Space space = Space::rss;             ///< The space from which strategies are drawn
  History history = History::real;      ///< What the agents see
  Payoff payoff = Payoff::sign;         ///< How scores change
  double theta = 0;                     ///< The probability that a thermal agent plays its worst strategy
  double temperature = 0;               ///< T: a thermal agent weights its strategies by exp(score / T)
  double thermal_fraction = 1;          ///< The fraction of the agents who are thermal
  std::optional<int> alloy_memory;      ///< The memory of a second group of agents
  int alloy_agents = 0;                 ///< How many of the N agents are in that group
  std::optional<std::int64_t> horizon;  ///< A score is the sum of this many latest payoffs
  std::optional<double> threshold;      ///< An agent sits out unless its best score is above this
  double initial_bias = 0;              ///< Each strategy starts with plus or minus this score
  std::optional<std::int64_t> disorder_seed;  ///< All runs share the strategies drawn from this seed
  std::shared_ptr<const OmegaTable> omega;    ///< Given strategies, which all runs share
  double ruin = -4;       ///< An evolutionary agent whose score falls below this redraws its p
  double mutation = 0.2;  ///< The width of the window in which p is redrawn
  std::shared_ptr<const DeclaredGame> own_game = {};  ///< Null for the built-in games; see model_of()
  std::vector<double> own_values = {};                ///< The values of the own game's parameters
  std::optional<int> resource = {};                   ///< L: option 1 wins if at most L agents take it
  double link_probability = 0;                        ///< The probability that two agents are linked
  std::shared_ptr<const LinkList> network = {};       ///< A given graph; see network_of()
  Sharing sharing = Sharing::strategies;              ///< What linked agents share
  int producers = 0;                                  ///< How many agents always play their first strategy
  double cost = 0;                                    ///< ε, by which the threshold rises at each step
  double impact = 0;                                  ///< η, how far agents allow for their own weight in A
  double majority_fraction = 0;                       ///< The fraction who score with the opposite sign
  /// P in place of 2^m. set("histories", P) sets it, and makes `memory` the bits that such a history takes.
  std::optional<int> history_count = {};
  /// The files that the file parameters of an own game refer to. All cells of a job share one list.
  std::shared_ptr<const std::vector<InputFile>> input_files = {};

  /// Returns the value of any parameter: the index of a word, or NaN if it is not set.
  /// \param name The name of its attribute, such as "N" or "theta".
  /// \throws InputError if the game has no such parameter.
  double value_of(std::string_view name) const;
  /// Sets any parameter. validate() checks its range, and whether it goes with the others.
  /// \param name The name of its attribute, such as "N" or "theta".
  /// \param value Its value, as value_of() would return it.
  /// \throws InputError if there is no such parameter, or it cannot hold the value, as m cannot hold 6.9.
  void set(std::string_view name, double value);

  /// Returns the value of a word parameter, such as "sign" for "payoff", or the file name of a file
  /// parameter. \param name The parameter.
  std::string word_of(std::string_view name) const;
  /// Returns the content of a file parameter. It lives as long as any copy of this model.
  /// \param name The parameter.
  const std::string& file_of(std::string_view name) const;
  /// Returns all numbers in that file, row by row. Spaces, commas, semicolons and line ends separate them,
  /// and
  /// `#` starts a comment. A single column may have a header. The file is parsed only once.
  /// \param name The parameter.
  /// \throws InputError if the file holds anything else. The message names the line.
  const std::vector<double>& numbers_in(std::string_view name) const;
  /// Sets a word parameter.
  /// \param name The parameter.
  /// \param word Its value.
  /// \throws InputError if that is not one of its words.
  void set_word(std::string_view name, std::string_view word);
  /// Sets a file parameter.
  /// \param name The parameter.
  /// \param file_name What messages and tables call the file.
  /// \param content The file's content.
  void set_file(std::string_view name, std::string file_name, std::string content);

  /// Returns P, the number of histories.
  std::int64_t histories() const { return history_count ? *history_count : std::int64_t{1} << memory; }
  /// Returns the length of the shared history, which in an alloy is the longer memory.
  int history_bits() const { return std::max(memory, alloy_memory.value_or(0)); }
  /// Returns the number of values that the shared history takes.
  std::int64_t shared_histories() const {
    return history_count ? *history_count : std::int64_t{1} << history_bits();
  }
  /// Returns whether agents are linked by a given or a random graph.
  bool is_on_network() const { return link_probability > 0 || network; }
  /// Returns whether agents may play their neighbours' strategies.
  bool shares_strategies() const { return is_on_network() && sharing == Sharing::strategies; }
  /// Returns whether a resource level is set that makes the game differ from the one that the minority wins.
  bool has_custom_resource_level() const {
    return resource && (2 * *resource + 1 != agents || threshold || own_game);
  }
  /// Another name for has_custom_resource_level().
  bool has_own_level() const { return has_custom_resource_level(); }
  /// Returns whether some agents choose their strategy at random, by `theta` or `temperature`.
  bool is_thermal() const { return (theta > 0 || temperature > 0) && thermal_fraction > 0; }
  /// Returns whether strategies are numbered, which they are in the reduced space.
  bool has_strategy_numbers() const { return game == Game::minority && space == Space::rss; }
  /// Returns whether the 2P strategies can be ranked by score, as the Crowd-Anticrowd theory needs.
  bool has_k_ranks() const;
  /// Returns whether has_k_ranks() holds and there are not too many strategies to rank.
  bool records_k_ranks() const { return memory <= limits::ranked_memory && has_k_ranks(); }

  /// Returns whether every field but N, m, s and the listed ones is at its default, or can have no effect.
  /// Engines and theories list what they support in this way, so that they refuse any rule added later.
  /// \tparam Fields Pointers to members, such as `&Model::theta`.
  template <auto... Fields>
  bool uses_only() const {
    const Model blank;
    Model rest = *this;
    const auto reset = [&](auto... fields) { ((rest.*fields = blank.*fields), ...); };
    reset(&Model::agents, &Model::memory, &Model::strategies, &Model::input_files, Fields...);
    if (!is_thermal()) reset(&Model::theta, &Model::temperature, &Model::thermal_fraction);
    if (!is_on_network()) reset(&Model::sharing);
    if (!has_custom_resource_level()) reset(&Model::resource);
    if (history_count == std::int64_t{1} << memory) reset(&Model::history_count);
    return rest == blank;
  }

  /// Returns whether all agents have one memory, and play the strategy with the best unbiased total score.
  bool has_basic_agents() const {
    return uses_only<&Model::space, &Model::history, &Model::payoff, &Model::disorder_seed, &Model::omega>();
  }
  /// Returns whether this is the paper's game, in either space, with either kind of history and any Ω.
  bool is_basic() const { return has_basic_agents() && payoff == Payoff::sign; }

  /// Compares every field. Tables, graphs and own games are compared by address.
  bool operator==(const Model&) const = default;
};

/// How long a run is played, measured and recorded. It does not affect how the game unfolds.
struct Schedule {
  std::int64_t transient = 10'000;    ///< The steps played before measuring starts
  std::int64_t steps = 10'000;        ///< The measured steps
  std::int64_t record_steps = 1'000;  ///< The length of a recording
  std::int64_t samples = 0;           ///< The number of measured steps that go into RunResult::samples
  std::int64_t record_from = 0;       ///< The measured step at which a recording starts
  /// Whether to refuse a recording that would lack its K-ranks because m is too large.
  bool needs_k_ranks = true;

  /// Returns the length of a run.
  std::int64_t total_steps() const { return transient + steps; }
};

/// Checks a model.
/// \param model The model.
/// \throws InputError if a value is out of range or the rules do not go together. The message names the
/// option.
void validate(const Model& model);

/// Checks a model together with a schedule.
/// \param model The model.
/// \param schedule The schedule.
/// \param recorded Whether any run will be recorded.
/// \throws InputError if the runs cannot be played. The message names the option.
void validate(const Model& model, const Schedule& schedule, bool recorded);

}  // namespace mg
