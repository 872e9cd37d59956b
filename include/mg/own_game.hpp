// A game of one's own. docs/extending.md has a recipe, and docs/example/own_game.cpp an example.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <span>
#include <string>
#include <type_traits>
#include <vector>

#include "mg/generator.hpp"
#include "mg/observer.hpp"

namespace mg {

/// One strategy of one agent, at the step that is being paid.
struct Holding {
  int agent, slot;
  int answer;  ///< of this strategy: +1 or -1
  int action;  ///< what its holder did: +1, -1, or 0 for sitting out
};

/// How one run departs from the Minority Game. Each function is given what the built-in rules would do, with
/// all their options, and by default leaves it so. They are called in this order at each step, for the agents
/// in turn.
class Rule {
 public:
  Rule() = default;
  Rule(const Rule&) = delete;
  Rule& operator=(const Rule&) = delete;
  virtual ~Rule() = default;

  /// Who may play what. The agent plays one of `slots`, drawn uniformly, or sits out if none is left.
  /// Where strategies are shared, `scores` has the agent's own and then each neighbour's.
  virtual void shortlist(int /*agent*/, std::span<const double> /*scores*/, std::vector<int>& /*slots*/) {}
  /// What the agent does: +1, -1, or 0 to sit out. `usual` is the answer of the strategy that it drew.
  virtual int action(int /*agent*/, std::uint32_t /*history*/, int usual) { return usual; }

  /// Who wins: the action +1 or -1, or 0 to toss a coin. `usual` is the minority.
  virtual int winner(int /*attendance*/, int usual) { return usual; }

  /// What is paid: a strategy's new score, if it does not matter who holds it.
  virtual double rescore(double score, double payoff) const { return score + payoff; }
  /// The same, where that matters.
  virtual double rescore_held(const Holding& /*held*/, Step /*step*/, double score, double payoff) {
    return rescore(score, payoff);
  }

  /// What is seen next: a history below P.
  virtual std::uint32_t next_history(Step /*step*/, std::uint32_t usual) { return usual; }

  /// Names every variable that the functions above change, so that a run can be stopped and go on.
  virtual void snapshot(Snapshot& /*state*/) {}

  /// Called before the first measured step.
  virtual void start_measuring() {}
  /// Called after the last. `values` has an entry for each number of OwnGame::reported, filled with NaN.
  virtual void report(std::span<double> /*values*/) const {}
};

/// A number that the user sets. `some_name`, in lower case, becomes the option --some-name, which takes lists
/// and ranges.
struct OwnParameter {
  std::string name, help;
  double fallback = 0;  ///< the default
  double lowest = -1e308, highest = 1e308;
  bool whole = false;
  std::vector<std::string> words = {};  ///< Set by word_parameter().
  bool is_file = false;                 ///< Set by file_parameter().
};

/// A parameter whose value is one of `words`, of which the first is the default. The game reads it with
/// Model::word_of(). A word may have letters, digits and the characters `_ - + .`.
OwnParameter word_parameter(std::string name, std::string help, std::vector<std::string> words);

/// A parameter whose value is a file, which the user must give. The game reads it with Model::file_of() or
/// Model::numbers_in(). The content is stored with the job, and files that differ give different cells.
OwnParameter file_parameter(std::string name, std::string help);

/// The generator is the run's own, for the rule alone. It outlives the rule, and is saved with the run.
using RuleFactory = std::function<std::unique_ptr<Rule>(const Model&, Generator&)>;

struct OwnGame {
  /// Names the game in its files, and the program in its messages. Games of other names never mix with it.
  std::string name;
  /// Raise it whenever the rule comes to play differently: runs of two versions never mix either.
  int version = 1;
  std::string summary = {};  ///< one line, for --help
  std::vector<OwnParameter> parameters = {};
  RuleFactory rule = {};
  /// Whether K-ranks are recorded. Say so only if a strategy's score follows from rescore() alone, with
  /// opposite scores and payoffs giving opposite results, and if agents act on the strategies that they drew.
  bool k_ranks = false;
  std::vector<Observable> observables = {};
  std::vector<RunColumn> reported = {};  ///< the columns of Rule::report
};

/// From a rule class whose constructor takes (const Model&, Generator&), (const Model&), or nothing.
template <class SomeRule>
RuleFactory rule_of() {
  return [](const Model& model, Generator& draws) -> std::unique_ptr<Rule> {
    if constexpr (std::is_constructible_v<SomeRule, const Model&, Generator&>) {
      return std::make_unique<SomeRule>(model, draws);
    } else if constexpr (std::is_constructible_v<SomeRule, const Model&>) {
      return std::make_unique<SomeRule>(model);
    } else {
      return std::make_unique<SomeRule>();
    }
  };
}

/// A model of this game with all the defaults, for play_run(). Throws InputError if a name cannot be used.
Model model_of(OwnGame game);

}  // namespace mg
