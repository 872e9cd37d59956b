/// \file
/// Declares an own game: its name, parameters, rule and columns. See docs/how-to/write-a-game.md.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "mg/detail/compiled_rule.hpp"
#include "mg/generator.hpp"
#include "mg/observer.hpp"
#include "mg/rule.hpp"
#include "mg/simulation.hpp"

namespace mg {

/// A number that the user of the game sets, as in
/// `{.name = "discount", .help = "...", .default_value = 1, .minimum = 0, .maximum = 1}`.
struct OwnParameter {
  /// In lower case. `some_name` becomes the option --some-name, which takes lists and ranges.
  std::string name;
  std::string help;                          ///< One line, for --help
  double fallback = 0;                       ///< The older name of #default_value
  double lowest = -1e308;                    ///< The older name of #minimum
  double highest = 1e308;                    ///< The older name of #maximum
  bool whole = false;                        ///< The older name of #integer
  std::optional<double> default_value = {};  ///< The value if the user gives none; 0 if not set
  std::optional<double> minimum = {};        ///< The smallest value allowed
  std::optional<double> maximum = {};        ///< The largest value allowed
  bool integer = false;                      ///< Whether only whole numbers are allowed
  std::vector<std::string> words = {};       ///< Set by word_parameter()
  bool is_file = false;                      ///< Set by file_parameter()
};

/// Returns a parameter whose value is a word. The game reads it with Model::word_of().
/// \param name As in OwnParameter.
/// \param help One line, for --help.
/// \param words The values allowed, of which the first is the default. They may have letters, digits and the
///   characters `_ - + .`.
OwnParameter word_parameter(std::string name, std::string help, std::vector<std::string> words);

/// Returns a parameter whose value is a file, which the user must give. The game reads it with
/// Model::file_of() or Model::numbers_in(). The content is stored with the job, and files that differ give
/// different cells.
///
/// \param name As in OwnParameter.
/// \param help One line, for --help.
OwnParameter file_parameter(std::string name, std::string help);

/// Makes the Rule of one run. The generator is for that rule alone. It outlives the rule, and checkpoints
/// include it.
using RuleFactory = std::function<std::unique_ptr<Rule>(const Model&, Generator&)>;

/// Everything that the programs need to know about an own game.
struct OwnGame {
  /// Names the game in its files, and the program in its messages. Games of other names never mix with it.
  std::string name;
  /// Raise it whenever the rule comes to play differently: runs of two versions never mix either.
  int version = 1;
  std::string summary = {};                   ///< One line, for --help
  std::vector<OwnParameter> parameters = {};  ///< Its parameters, besides the built-in ones
  /// Normally `rule_of<SomeRule>()`. A game that only adds observables needs none.
  RuleFactory rule = {};
  /// Whether K-ranks are recorded. Set it only if a strategy's score follows from Rule::rescore() alone, with
  /// opposite scores and payoffs giving opposite results, and if agents act on the strategies that they drew.
  bool k_ranks = false;
  std::vector<Observable> observables = {};  ///< What is measured besides the built-in columns
  std::vector<RunColumn> reported = {};  ///< The columns that Rule::report() or Simulation::report() fills
  /// For a game that owns its whole step, in place of #rule: `simulation_of<SomeSimulation>()`.
  SimulationFactory simulation = {};
  /// The time series that Rule::record_step() or Simulation::record_step() fills. Each becomes a dataset in
  /// the group `recorded`.
  std::vector<RunColumn> series = {};
  /// The built-in parameters that a #simulation reads from its model. The options of the others are refused,
  /// since they would have no effect.
  std::vector<std::string> built_in_parameters = {"N", "m", "s"};
  /// Identifies the source code. mg_build sets it, so leave it empty. Runs with different digests never mix,
  /// but they have the same seeds.
  std::string source_digest = {};
};

/// Returns the factory for a rule class. It compiles the hooks into loops over all agents, which makes the
/// game much faster than a factory written by hand does.
///
/// \tparam SomeRule Derives from Rule. Its constructor takes (const Model&, Generator&), (const Model&), or
///   nothing.
template <class SomeRule>
RuleFactory rule_of() {
  return detail::typed_rule_factory<SomeRule>();
}

/// Returns a model of an own game with every parameter at its default, for play_run().
/// \param game The game.
/// \throws InputError if a name or a default cannot be used.
Model model_of(OwnGame game);

}  // namespace mg
