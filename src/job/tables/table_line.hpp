// The lines of a text table, split into fields.
#pragma once

#include <string_view>
#include <vector>

namespace mg {

struct TableLine {
  int number = 0;
  std::string_view text;
  std::vector<std::string_view> fields;
  std::size_t empty_cells = 0;  ///< The number of empty cells before the first field.

  std::size_t end_of(std::size_t field) const {
    return fields[field].data() + fields[field].size() - text.data();
  }
  bool is_quoted(std::size_t field) const { return text.substr(end_of(field)).starts_with('"'); }
};

/// Returns each line that has fields, and at the end one that has none. Copy it to look ahead.
struct TableLines {
  std::string_view rest;
  int number = 0;

  TableLine next();
};

/// The line without its # comment. A spreadsheet's #N/A is not a comment, since its row would then vanish.
std::string_view without_comment(std::string_view line);

/// Whether the field could be part of a title or a header. A mistyped number such as "1O" could not.
bool is_word(std::string_view field);

/// Whether a header gives this name to a column that numbers the rows.
bool names_an_index(std::string_view field);

}  // namespace mg
