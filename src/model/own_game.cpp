#include "model/own_game.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>
#include <utility>

#include "mg/error.hpp"
#include "model/input_file.hpp"

namespace mg {
namespace {

/// Lists, job files and the names of cells must be able to hold each word, and they ignore case.
void require_plain_words(const OwnParameter& own) {
  std::set<std::string> seen;
  for (std::string word : own.words) {
    if (word.empty() || name_for_group(word) != word || word.find('@') != std::string::npos ||
        word.find("..") != std::string::npos) {
      throw InputError(fmt::format(
          "'{}' cannot be a word of the parameter {}: use letters, digits and _ - + .", word, own.name));
    }
    for (char& each : word) each = each >= 'A' && each <= 'Z' ? static_cast<char>(each - 'A' + 'a') : each;
    if (!seen.insert(word).second)
      throw InputError(fmt::format("the parameter {} has the word '{}' twice", own.name, word));
  }
}

/// Gives the older and the plain name of each setting the same value, so that either can be read.
void reconcile_names(OwnParameter& own) {
  const OwnParameter unset;
  const auto reconcile = [&](std::optional<double>& plain, double OwnParameter::*older,
                             std::string_view names) {
    if (plain && own.*older != unset.*older && own.*older != *plain)
      throw InputError(fmt::format("the parameter {} sets both {}; keep the first", own.name, names));
    plain = own.*older = plain.value_or(own.*older);
  };
  reconcile(own.default_value, &OwnParameter::fallback, "default_value and fallback");
  reconcile(own.minimum, &OwnParameter::lowest, "minimum and lowest");
  reconcile(own.maximum, &OwnParameter::highest, "maximum and highest");
  own.integer = own.whole = own.integer || own.whole;
}

Parameter row_for(const OwnParameter& own, std::string_view option, int index) {
  Parameter row{.name = own.name,
                .option = option,
                .symbol = own.whole ? "COUNT" : "NUMBER",
                .kind = own.whole ? Parameter::Kind::integer : Parameter::Kind::real,
                .access = {},
                .lowest = own.lowest,
                .highest = own.highest,
                .help = own.help,
                .own_index = index};
  if (own.is_file || !own.words.empty()) {
    require_plain_words(own);
    row.symbol = own.is_file ? "FILE" : "";
    row.kind = own.is_file ? Parameter::Kind::file : Parameter::Kind::word;
    row.words.assign(own.words.begin(), own.words.end());
    return row;
  }
  std::string fault = row.range_error(own.fallback);
  if (own.whole && own.fallback != std::floor(own.fallback)) fault = "it is not a whole number";
  if (!fault.empty()) throw InputError(fmt::format("the default of the parameter {}: {}", own.name, fault));
  return row;
}

}  // namespace

OwnParameter word_parameter(std::string name, std::string help, std::vector<std::string> words) {
  // With no words the range is empty, which model_of() reports.
  OwnParameter parameter{std::move(name), std::move(help), 0, 0, static_cast<double>(words.size()) - 1, true};
  parameter.words = std::move(words);
  return parameter;
}

OwnParameter file_parameter(std::string name, std::string help) {
  OwnParameter parameter{std::move(name), std::move(help), std::numeric_limits<double>::quiet_NaN()};
  parameter.is_file = true;
  return parameter;
}

void require_plain_name(std::string_view what, std::string_view name) {
  const auto is_letter = [](char each) {
    return (each >= 'a' && each <= 'z') || (each >= 'A' && each <= 'Z');
  };
  const auto is_plain = [&](char each) {
    return is_letter(each) || (each >= '0' && each <= '9') || each == '_';
  };
  if (!name.empty() && is_letter(name[0]) && std::ranges::all_of(name, is_plain)) return;
  throw InputError(
      fmt::format("'{}' cannot name a {}: start with a letter, and use only letters, digits and underscores",
                  name, what));
}

DeclaredGame::DeclaredGame(OwnGame game)
    : OwnGame(std::move(game)), table(mg::parameters().begin(), mg::parameters().end()) {
  require_plain_name("game", name);
  declare_series();
  if (simulation) validate_simulation();
  options.reserve(parameters.size());
  for (OwnParameter& own : parameters) {
    reconcile_names(own);
    require_plain_name("parameter", own.name);
    if (std::ranges::any_of(own.name, [](char each) { return each >= 'A' && each <= 'Z'; }))
      throw InputError(
          fmt::format("the parameter {} needs a name in lower case, as job files ignore case", own.name));
    std::string& option = options.emplace_back(own.name);
    std::ranges::replace(option, '_', '-');
    const auto clashes = [&](const Parameter& other) {
      return other.name == own.name || other.option == option;
    };
    // Job files and the attributes of a cell use these too.
    constexpr std::array<std::string_view, 5> taken = {"n", "cell", "row", "rules", "own_game"};
    if (std::ranges::any_of(table, clashes) || std::ranges::count(taken, own.name) > 0)
      throw InputError(fmt::format("there is a parameter named {} already; choose another name", own.name));
    table.push_back(row_for(own, option, static_cast<int>(options.size()) - 1));
  }
}

std::vector<RunColumn> DeclaredGame::columns(const Model& model) const {
  std::vector<RunColumn> all;
  for (const Observable& observable : observables)
    std::ranges::move(observable.columns(model), std::back_inserter(all));
  all.insert(all.end(), reported.begin(), reported.end());
  return with_widths(std::move(all), model);
}

std::string game_text(const Model& model) {
  if (!model.own_game) return "the built-in games";
  std::vector<std::string> traits = model.own_game->options;
  // Cells hold a word as its index, so another list of words is another game.
  for (std::size_t index = 0; index < traits.size(); ++index) {
    const OwnParameter& own = model.own_game->parameters[index];
    if (own.is_file) traits[index] += " FILE";
    if (!own.words.empty()) traits[index] += fmt::format(" {}", fmt::join(own.words, "|"));
  }
  // Segments hold the series by position, and a Simulation's checkpoint holds the sums of its columns.
  if (!model.own_game->series.empty()) traits.push_back("the series " + names_of(model.own_game->series));
  if (owns_its_step(model)) {
    // The widths are not asked for, since the defaults of a game lack the files on which they may depend.
    const std::vector<RunColumn>& reported = model.own_game->reported;
    traits.push_back("the columns " + names_of(reported.empty() ? model.own_game->columns(model) : reported));
  }
  if (model.own_game->k_ranks) traits.emplace_back("K-ranks");
  if (!model.own_game->source_digest.empty()) traits.push_back("source " + model.own_game->source_digest);
  return fmt::format("{}{}{}", model.own_game->identity(), traits.empty() ? "" : " with ",
                     fmt::join(traits, ", "));
}

std::unique_ptr<Rule> DeclaredGame::make_rule(const Model& model, Generator& draws) const {
  if (!rule) return std::make_unique<Rule>();
  std::unique_ptr<Rule> made = rule(model, draws);
  if (!made) throw InputError(fmt::format("the rule factory of the game {} returned no rule", name));
  return made;
}

Model model_of(OwnGame game) {
  Model model;
  model.own_game = std::make_shared<const DeclaredGame>(std::move(game));
  for (const OwnParameter& own : model.own_game->parameters) model.own_values.push_back(own.fallback);
  if (owns_its_step(model)) model.space = simulation_space;
  return model;
}

bool Model::has_k_ranks() const {
  return has_strategy_numbers() && !alloy_memory && (!own_game || own_game->k_ranks);
}

}  // namespace mg
