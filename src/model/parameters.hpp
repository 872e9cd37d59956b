// The table of model parameters. Options, seeds, cell names, attributes and columns all come from it.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "mg/model.hpp"

namespace mg {

struct Parameter {
  enum class Kind { integer, real, word };
  /// Every value travels as a double: a word as its index, an unset parameter as NaN.
  struct Access {
    double (*get)(const Model&);
    void (*set)(Model&, double);
  };

  std::string_view name;    ///< of the attribute and the column
  std::string_view option;  ///< without the dashes
  std::string_view symbol;  ///< stands for the value in the help
  Kind kind;
  Access access;
  double lowest = 0, highest = 0;
  std::vector<std::string_view> words = {};
  std::string_view help;
  /// Whether the parameter can affect the game. Null if it always does.
  bool (*has_effect)(const Model&) = nullptr;
  /// For a parameter of an own game, which has no `access`: its place in Model::own_values.
  int own_index = -1;

  bool is_own() const { return own_index >= 0; }
  double get(const Model& model) const { return is_own() ? model.own_values[own_index] : access.get(model); }
  void set(Model& model, double value) const;
  /// N, m and s: in every cell's name and every table.
  bool is_core() const { return name == "N" || name == "m" || name == "s"; }
  /// Never true for an own game's parameter, whose default may change without notice.
  bool is_default(const Model& model) const;
  /// The shortest text that reads back as this value; empty if unset.
  std::string text(double value) const;
  /// Why the value is out of range; empty if it is not.
  std::string range_error(double value) const;
};

/// Those of the built-in games.
std::span<const Parameter> parameters();
/// The same, followed by those of the model's own game.
std::span<const Parameter> parameters_of(const Model& model);

/// Equality under which two unset values are the same.
bool same_value(double a, double b);

/// The m of a game with this many histories: the bits that one of them takes.
int bits_for_histories(int count);

/// Of an Ω table or a list of links.
std::uint64_t digest_of(std::span<const std::int32_t> table);

/// "N=101 m=5 s=2 theta=0.1": equal for two models exactly if they are the same cell.
std::string cell_key(const Model& model);

/// Like cell_key, less the parameters that cannot affect the game. Run seeds come from it.
std::string seed_key(const Model& model);

}  // namespace mg
