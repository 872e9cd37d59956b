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

enum class Game { minority, evolutionary };
enum class Space { rss, fss };
enum class History { real, random };
enum class Payoff { sign, linear, dollar };
enum class Sharing { strategies, advice };

/// The quenched disorder as N rows of s strategy numbers of the reduced space.
using OmegaTable = std::vector<std::int32_t>;

/// A graph as rows of two agents: the lower number first, each link once, in ascending order.
using LinkList = std::vector<std::int32_t>;

/// For Model::network, from rows of two agents in any order. A link that is given twice counts once.
std::shared_ptr<const LinkList> network_of(LinkList links);

/// What model_of() of mg/own_game.hpp keeps of a game of one's own.
struct DeclaredGame;

/// The name and the content of a file that is the value of a parameter. See Model::file_of().
class InputFile;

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
  std::shared_ptr<const DeclaredGame> own_game = {};
  std::vector<double> own_values = {};  ///< of its parameters
  std::optional<int> resource = {};
  double link_probability = 0;
  std::shared_ptr<const LinkList> network = {};
  Sharing sharing = Sharing::strategies;
  int producers = 0;
  double cost = 0;
  double impact = 0;
  double majority_fraction = 0;
  /// P in place of 2^m. set("histories", P) sets it, and makes `memory` the bits that such a history takes.
  std::optional<int> history_count = {};
  /// The files that the file parameters of an own game refer to. All cells of a job share one list.
  std::shared_ptr<const std::vector<InputFile>> input_files = {};

  /// Any parameter by the name of its attribute, such as "theta". These throw InputError if there is none.
  double value_of(std::string_view name) const;
  void set(std::string_view name, double value);

  /// The value of the word parameter `name`, such as "sign" for "payoff". Of a file parameter, the file's
  /// name.
  std::string word_of(std::string_view name) const;
  /// The content of the file parameter `name`. It lives as long as any copy of this model.
  const std::string& file_of(std::string_view name) const;
  /// All numbers in that file, row by row. Spaces, commas, semicolons and line ends separate them, and `#`
  /// starts a comment. A single column may have a header. The file is parsed only once.
  /// Throws InputError, with the line, if it holds anything else.
  const std::vector<double>& numbers_in(std::string_view name) const;
  /// Sets the word parameter `name`. Throws InputError if `word` is not one of its words.
  void set_word(std::string_view name, std::string_view word);
  /// Sets the file parameter `name` to `content`. Messages and tables call the file `file_name`.
  void set_file(std::string_view name, std::string file_name, std::string content);

  /// P.
  std::int64_t histories() const { return history_count ? *history_count : std::int64_t{1} << memory; }
  /// The length of the shared history: the longer memory of an alloy.
  int history_bits() const { return std::max(memory, alloy_memory.value_or(0)); }
  /// How many values the shared history takes.
  std::int64_t shared_histories() const {
    return history_count ? *history_count : std::int64_t{1} << history_bits();
  }
  bool is_on_network() const { return link_probability > 0 || network; }
  bool shares_strategies() const { return is_on_network() && sharing == Sharing::strategies; }
  /// Whether a resource level is set, other than the one that makes the minority win.
  bool has_own_level() const { return resource && (2 * *resource + 1 != agents || threshold || own_game); }
  bool is_thermal() const { return (theta > 0 || temperature > 0) && thermal_fraction > 0; }
  bool has_strategy_numbers() const { return game == Game::minority && space == Space::rss; }
  bool has_k_ranks() const;
  /// The same, unless there are too many strategies to rank.
  bool records_k_ranks() const { return memory <= limits::ranked_memory && has_k_ranks(); }

  /// Whether every field but N, m, s and the listed ones is at its default, or can have no effect. Engines
  /// and theories list in this way what they support, so a rule that is added later is never taken for
  /// another.
  template <auto... Fields>
  bool uses_only() const {
    const Model blank;
    Model rest = *this;
    const auto reset = [&](auto... fields) { ((rest.*fields = blank.*fields), ...); };
    reset(&Model::agents, &Model::memory, &Model::strategies, &Model::input_files, Fields...);
    if (!is_thermal()) reset(&Model::theta, &Model::temperature, &Model::thermal_fraction);
    if (!is_on_network()) reset(&Model::sharing);
    if (!has_own_level()) reset(&Model::resource);
    if (history_count == std::int64_t{1} << memory) reset(&Model::history_count);
    return rest == blank;
  }

  /// Whether every agent, of one memory, always plays the strategy with the best unbiased lifetime score.
  bool has_basic_agents() const {
    return uses_only<&Model::space, &Model::history, &Model::payoff, &Model::disorder_seed, &Model::omega>();
  }
  /// The paper's game, in either space, with either kind of history and any Ω.
  bool is_basic() const { return has_basic_agents() && payoff == Payoff::sign; }

  bool operator==(const Model&) const = default;
};

/// How long a run is played and watched. It has no say in how the game unfolds.
struct Schedule {
  std::int64_t transient = 10'000;
  std::int64_t steps = 10'000;
  std::int64_t record_steps = 1'000;
  std::int64_t samples = 0;      ///< measured steps of every run at which RunResult::samples is taken
  std::int64_t record_from = 0;  ///< the measured step at which a recording starts
  /// Whether to refuse a recording that would lack its K-ranks because m is too large.
  bool needs_k_ranks = true;

  std::int64_t total_steps() const { return transient + steps; }
};

/// Throws InputError, naming the option, if a value is out of range or the rules do not go together.
void validate(const Model& model);
void validate(const Model& model, const Schedule& schedule, bool recorded);

}  // namespace mg
