// Checks that pooled files hold the same game, and unifies their columns.
#pragma once

#include <map>
#include <span>
#include <string>

#include "mg/model.hpp"

namespace mg {

/// The game that all pooled files share. A user-defined game may have more observables in some files than in
/// others.
class PooledGame {
 public:
  /// With `ignores_source`, games that differ only in the digest of their source count as the same.
  explicit PooledGame(bool ignores_source) : ignores_source_(ignores_source) {}

  /// Throws InputError if the file holds another game than the files added before.
  void add(const std::string& file, std::span<const Model> cells);

  /// Gives each cell the union of the columns that the files have for it. Throws InputError if two files give
  /// a column different widths.
  void unify_columns(std::span<Model> cells) const;

 private:
  bool ignores_source_;
  std::string first_file_;
  Model first_cell_;
  std::map<std::string, std::shared_ptr<const DeclaredGame>> by_declaration_;
};

}  // namespace mg
