// An own game after its declaration has been checked, as the rest of the program sees it.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "mg/own_game.hpp"
#include "model/parameters.hpp"

namespace mg {

/// An own game with its rows in the table of parameters. One that was read from a file has names and columns,
/// but no rule: it can be analysed and not played.
struct DeclaredGame : OwnGame {
  /// Throws InputError if a name cannot be used.
  explicit DeclaredGame(OwnGame game);
  DeclaredGame(const DeclaredGame&) = delete;  // the table refers to the strings
  DeclaredGame& operator=(const DeclaredGame&) = delete;

  /// "own_game/1", for seeds and titles.
  std::string identity() const { return name + "/" + std::to_string(version); }

  /// Those that it adds to the built-in ones.
  std::vector<RunColumn> columns(const Model& model) const;

  /// Which hooks its rule may override. None if it has no rule.
  detail::Overrides overrides() const;
  /// Whether it only adds observables, so that a built-in engine can play it.
  bool only_observes() const { return overrides() == detail::overrides_of<Rule>; }
  /// Like make_rule(), with loops that call the hooks for all agents.
  std::unique_ptr<detail::CompiledRule> make_compiled_rule(const Model& model, Generator& draws) const;
  /// A game without a rule gets one that changes nothing.
  std::unique_ptr<Rule> make_rule(const Model& model, Generator& draws) const;

  /// Whether a built-in parameter, such as "theta", can affect the game.
  bool reads(std::string_view parameter) const;

  std::vector<std::string> series_axes;  ///< for each series, the name of the axis along its width
  std::vector<std::string> options;
  std::vector<Parameter> table;  ///< the built-in parameters first

 private:
  void declare_series();
  void validate_simulation() const;
};

/// The default for a game that owns its whole step, where a strategy is normally a table of random answers.
inline constexpr Space simulation_space = Space::fss;

inline bool owns_its_step(const Model& model) { return model.own_game && model.own_game->simulation; }
/// Whether a recorded run holds more than any other.
inline bool has_recordings(const Model& model) {
  return !owns_its_step(model) || !model.own_game->series.empty();
}
/// Throws InputError if a game that owns its whole step is given an option that it would ignore.
void refuse_unread_options(const Model& model, const Schedule& schedule = {});

/// The columns with the widths that they have in this model.
std::vector<RunColumn> with_widths(std::vector<RunColumn> columns, const Model& model);
/// The time series of the model's own game, with their widths and offsets.
std::vector<RunColumn> series_of(const Model& model);
/// Their names, separated by spaces.
std::string names_of(std::span<const RunColumn> columns);

/// "own_game/1 with discount, K-ranks": equal only for games whose runs may share a file or a pool.
std::string game_text(const Model& model);

/// Throws InputError unless it can name an attribute, a dataset and a column for every reader of the files.
void require_plain_name(std::string_view what, std::string_view name);

}  // namespace mg
