// The table of model parameters. Options, seeds, cell names, attributes and columns all come from it.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "mg/model.hpp"

namespace mg {

/// One row of the table. Every value is held as a double: a word as its index, a file as the digest of its
/// content, and an unset parameter as NaN.
struct Parameter {
  enum class Kind { integer, real, word, file };
  /// Reads and writes the field of a built-in parameter.
  struct Access {
    double (*get)(const Model&);
    void (*set)(Model&, double);
  };

  std::string_view name;    ///< The name of the attribute and of the column.
  std::string_view option;  ///< The long option, without its dashes.
  std::string_view symbol;  ///< The placeholder for the value in --help.
  Kind kind;
  Access access;
  double lowest = 0, highest = 0;
  std::vector<std::string_view> words = {};
  std::string_view help;
  /// Whether the parameter can affect the game. Null if it always does.
  bool (*has_effect)(const Model&) = nullptr;
  /// The index in Model::own_values of an own game's parameter, which has no `access`.
  int own_index = -1;

  bool is_own() const { return own_index >= 0; }
  /// Whether it is N, m or s, which are in every cell's name and in every table.
  bool is_core() const { return name == "N" || name == "m" || name == "s"; }
  /// Whether files and tables show its value as a text.
  bool is_text() const { return kind == Kind::word || kind == Kind::file; }

  double get(const Model& model) const { return is_own() ? model.own_values[own_index] : access.get(model); }
  void set(Model& model, double value) const;
  /// Never true for an own game's parameter, whose default may change from one build to the next.
  bool is_default(const Model& model) const;

  /// The shortest text that identifies this value; empty if it is unset. For a file it is the digest.
  std::string text(double value) const;
  /// The model's value as the user knows it. It differs from text() only in giving a file's name.
  std::string label(const Model& model) const;
  /// The value of a word or file parameter that has this label, or NaN if there is none.
  double value_of_label(const Model& model, std::string_view label) const;
  /// Why the value is out of range; empty if it is not.
  std::string range_error(double value) const;
};

/// The parameters of the built-in games.
std::span<const Parameter> parameters();
/// The built-in parameters, followed by those of the model's own game.
std::span<const Parameter> parameters_of(const Model& model);

/// Equality under which two unset values are the same.
bool same_value(double a, double b);

/// The m of a game with this many histories, which is the number of bits in one of them.
int bits_for_histories(int count);

/// The digest of an Ω table or a list of links.
std::uint64_t digest_of(std::span<const std::int32_t> table);

/// A text such as "N=101 m=5 s=2 theta=0.1", which is equal for two models exactly if they are the same cell.
std::string cell_key(const Model& model);

/// The cell_key without the parameters that cannot affect the game. The seeds of the runs come from it.
std::string seed_key(const Model& model);

}  // namespace mg
