// The table of a program's options, and the values that the user gave for them. The parsers, --help, the man
// pages and bash completion are all generated from that table.
#pragma once

#include <map>
#include <string>
#include <string_view>
#include <vector>

#include "mg/error.hpp"
#include "mg/model.hpp"

namespace mg {

struct Option {
  std::string group;
  std::string name;
  char short_name = 0;
  std::string value;          ///< its placeholder, or choices separated by '|'; empty for a flag
  std::string default_value;  ///< the default, as a user would type it
  std::string help;
  bool is_hidden = false;  ///< left out of --help, because this program's game has no use for it

  bool is_flag() const { return value.empty(); }
  bool is_path() const { return value == "FILE" || value == "DIR"; }
};

struct Program {
  std::string name, summary, operands, description;
  std::vector<Option> options;
  std::vector<std::pair<std::string, std::string>> examples;  ///< command and purpose
  std::string exit_codes;
  Model defaults = {};  ///< of the game that it plays

  const Option* find(std::string_view option) const;
  /// The option whose name is closest, or null if none is close.
  const Option* nearest(std::string_view misspelt) const;
};

/// The options of mg_ensemble, including the changes of adopt_own_game().
const Program& ensemble_program();
/// Gives that program the game's name and parameters. Throws InputError if one has the name of an option.
void adopt_own_game(const Model& defaults);
const Program& analyze_program();

/// Warnings about input that is legal but probably a mistake. Each says how it was read and what to write.
using Warnings = std::vector<std::string>;

/// What the user gave for one option, and where.
struct Setting {
  std::string text;
  std::string place;  ///< "--steps", or "job.ini:7: steps"

  /// Returns parse(text), with the place added to any error.
  template <class Parse>
  auto read(Parse parse) const {
    try {
      return parse(text);
    } catch (const InputError& error) {
      throw InputError(place + ": " + error.what());
    }
  }
};

/// The settings by the long names of their options.
using Settings = std::map<std::string, Setting, std::less<>>;

/// The user's setting, or else the option's default.
Setting setting_or_default(const Program& program, const Settings& settings, std::string_view option);

}  // namespace mg
